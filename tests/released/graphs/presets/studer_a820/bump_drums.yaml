# The head bump for drums alone, from "Analogue Tape Simulation in MATLAB" (University of Sydney, 2020).
# It takes the place of this head's own ripple.
replay.contour.ripple: 0
replay.bump.frequency: 60 Hz
replay.bump.bandwidth: 60 Hz
replay.bump.gain: 8 dB
