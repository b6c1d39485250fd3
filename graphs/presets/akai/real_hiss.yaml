# The hiss of the measured unit, which rises in the treble. Its recipe is tests/suites/akai_real_hiss.yaml.
flicker.order: 2
tape.particles.level: -66.29 dB
tape.particles.bandwidth: 4.571 kHz
flicker.level: -39.48 dB
flicker.bandwidth: 0.1213 kHz
