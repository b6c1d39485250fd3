# Recorded carefully, with peaks near 0 dB on its meters.
drive: -6 dB
