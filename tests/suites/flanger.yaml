tapegraph: 1
graph: flanger
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/flanger.flac
    expect: {interventions: {max: 0}}
  - name: cancels when the decks are in step and one is inverted
    set: {sweep: 0, invert: true, noise: 0, wobble: 0}
    expect:
      gain: {max: -100 dB}
