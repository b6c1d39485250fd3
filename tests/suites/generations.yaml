tapegraph: 1
graph: generations
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/generations.flac
    expect: {interventions: {max: 0}}
  - name: has 6 dB more hiss after four copies than tc260 has
    expect:
      noise: {min: -62 dB, max: -60 dB}
