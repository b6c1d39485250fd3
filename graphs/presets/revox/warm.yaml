# A little more level and bias than the book says.
drive: 4 dB
bias: 1.5 dB
