# The report's settings for a voice alone.
bump_frequency: 200 Hz
bump_bandwidth: 100 Hz
bump_gain: 4 dB
saturation: 3
sweep: 0.3 ms
rate: 12 Hz
