tapegraph: 1
graph: tape_echo
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    set: {time: 30 ms}
    golden: golden/tape_echo.flac
    expect: {interventions: {max: 0}}
  - name: stays bounded when it oscillates
    signal: {type: impulse, duration: 3 s}
    set: {feedback: 2, time: 30 ms}
    expect:
      rms: {min: -30 dB}
      peak: {max: 0 dB}
