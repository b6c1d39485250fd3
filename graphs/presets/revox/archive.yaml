# A reel that has spent years on a shelf.
speed: 3.75 ips
print_through: 4
wobble: 1.8
noise: 1.5
