tapegraph: 1
graph: arctan
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/arctan.flac
    expect: {interventions: {max: 0}}
  - name: has the gain of its arctangent   # 2 / pi * 5 is 10.06 dB
    set: {sweep: 0, bump_gain: 0}
    expect:
      gain: {level: -60 dB, min: 10.05 dB, max: 10.07 dB}
