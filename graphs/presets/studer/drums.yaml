# Softer tape, hit hard: the cymbals give way first.
speed: 15 ips
stock: sm468
drive: 9 dB
bias: 1 dB
