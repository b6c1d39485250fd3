# Bias: for least distortion, as this tape's treble has no peak of its own.
bias: 0 dB
# Treble: within 0.4 dB of 1 kHz, from 500 Hz to 20 kHz.
replay.eq.presence: 0 dB
replay.eq.treble: 0 dB
# Record level: 3 % of third harmonic is 14 dB over reference level.
drive: 0 dB
# Gain: 1 kHz was +0.05 dB, and is now at unity.
tape.play.full_scale: 234 kA/m
