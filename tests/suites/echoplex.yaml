tapegraph: 1
graph: echoplex
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    set: {time: 90 ms}
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/echoplex.flac
    expect: {interventions: {max: 0}}
  - name: loses treble on the way round
    set: {time: 60 ms, feedback: 0, mix: 1}
    expect:
      response:
        - {from: 100 Hz, to: 3 kHz, min: -2 dB, max: 2 dB}
        - {from: 12 kHz, to: 16 kHz, max: -3 dB}
  - name: sings at full sustain, and the tape holds it
    set: {time: 60 ms, feedback: 2}
    signal: {type: impulse, duration: 3 s}
    expect: {rms: {min: -25 dB}, peak: {max: 6 dB}, interventions: {max: 0}}
