# The best tape, recorded with care.
stock: type_4
drive: -2 dB
wobble: 0.5
