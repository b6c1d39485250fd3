# It was lined up to its response, so that bound is a regression test.
tapegraph: 1
graph: microcassette
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/microcassette.flac
    expect: {interventions: {max: 0}}
  - name: is lined up for speech
    channels: 1
    set: {noise: 0}
    expect:
      response:
        - {from: 300 Hz, to: 4 kHz, level: -34 dB, min: -3 dB, max: 3 dB}
