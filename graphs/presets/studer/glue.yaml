# A whole mix, with its peaks just rounded.
speed: 15 ips
drive: 4 dB
