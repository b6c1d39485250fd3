# A tape that has lived in a car.
stock: type_1
bias: 2.5 dB
wobble: 2.5
noise: 1.5
print_through: 3
