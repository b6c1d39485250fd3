tapegraph: 1
graph: reverse_echo
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    set: {swell: 0.25 s}
    golden: golden/reverse_echo.flac
    expect: {interventions: {max: 0}}
