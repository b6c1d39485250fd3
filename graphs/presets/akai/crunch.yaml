# The meters on their pins.
drive: 10 dB
