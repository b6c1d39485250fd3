# Ordinary tape, recorded a little hot.
stock: type_1
drive: 3 dB
