tapegraph: 1
graph: tape_stop
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    set: {start: 0.05 s, duration: 0.18 s}
    golden: golden/tape_stop.flac
    expect: {interventions: {max: 0}}
  - name: is silent once it has stopped
    set: {start: 0 s, duration: 0.1 s}
    expect:
      noise: {max: -190 dB}
