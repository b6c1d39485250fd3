# Slow tape on a tired belt.
speed: 3.75 ips
wobble: 2
noise: 1.5
