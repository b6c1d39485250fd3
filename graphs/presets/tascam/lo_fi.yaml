# The slow speed, on a worn transport.
speed: 1.875 ips
wobble: 2.5
noise: 1.5
bias: 1.5 dB
