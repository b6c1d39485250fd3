# The report's settings for drums alone.
bump_frequency: 60 Hz
bump_bandwidth: 60 Hz
bump_gain: 8 dB
saturation: 5
sweep: 5 ms
rate: 0.5 Hz
