tapegraph: 1
graph: multiband
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/multiband.flac
    expect: {interventions: {max: 0}}
  - name: is flat across its crossover
    expect:
      response: {from: 30 Hz, to: 10 kHz, min: -0.5 dB, max: 0.5 dB}
