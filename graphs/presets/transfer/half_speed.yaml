# An octave down and twice as long. The replay curve, made for the slower speed, dulls the treble.
record_speed: 15 ips
replay_speed: 7.5 ips
