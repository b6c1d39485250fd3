# The head bump for a whole band, from "Analogue Tape Simulation in MATLAB" (University of Sydney, 2020).
# It takes the place of this head's own ripple.
replay.contour.ripple: 0
replay.bump.frequency: 100 Hz
replay.bump.bandwidth: 80 Hz
replay.bump.gain: 5 dB
