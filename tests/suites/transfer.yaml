tapegraph: 1
graph: transfer
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/transfer.flac
    expect: {interventions: {max: 0}}
  - name: follows the NAB curves at half speed   # by frequency as it was recorded
    preset: half_speed
    channels: 1
    expect:
      response:
        - {from: 4 kHz, to: 4 kHz, level: -34 dB, min: -3.4 dB, max: -1.4 dB}
