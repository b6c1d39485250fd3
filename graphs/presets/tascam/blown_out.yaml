# Every track too hot.
drive: 8 dB
bias: -1 dB
