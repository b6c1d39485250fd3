# The cleanest that it gets: fast tape, and room for peaks.
speed: 30 ips
drive: -3 dB
