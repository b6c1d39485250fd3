# The report's settings for a full band.
bump_frequency: 100 Hz
bump_bandwidth: 80 Hz
bump_gain: 5 dB
saturation: 8
sweep: 2 ms
rate: 2 Hz
