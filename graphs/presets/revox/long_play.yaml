# The slow speed, with less level to spare the treble.
speed: 3.75 ips
drive: -3 dB
