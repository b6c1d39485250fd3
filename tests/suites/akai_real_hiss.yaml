# The recipe of akai's preset real_hiss. The levels are from docs/real-machines.md.
# The preset was tuned to them, so these bounds are regression tests: they guard it, and do not prove it.
tapegraph: 1
graph: akai
preset: real_hiss
channels: 1
free: [tape.particles.level, tape.particles.bandwidth, flicker.level, flicker.bandwidth]
cases:
  - name: keeps its fitted hiss
    expect:
      octave_noise: {within: 3 dB, points: {63 Hz: -65, 500 Hz: -79, 1 kHz: -80, 16 kHz: -71}}
      noise: {min: -61.6 dB, max: -58.6 dB}
