# The head bump for a voice alone, from "Analogue Tape Simulation in MATLAB" (University of Sydney, 2020).
# It takes the place of this head's own ripple.
replay.contour.ripple: 0
replay.bump.frequency: 200 Hz
replay.bump.bandwidth: 100 Hz
replay.bump.gain: 4 dB
