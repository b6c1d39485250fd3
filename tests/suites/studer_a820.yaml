# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# This earlier model was fitted to its figures, so their bounds are regression tests.
tapegraph: 1
graph: studer_a820
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/studer_a820.flac
    expect: {interventions: {max: 0}}
  - name: keeps its fit at 15 ips
    expect:
      response: {from: 50 Hz, to: 18 kHz, min: -2 dB, max: 2 dB}
      flutter: {min: 0.024 %, max: 0.048 %}   # 0.6 to 1.2 times 0.04 %
      noise_a: {min: -82 dB, max: -76 dB}   # 62 dB under reference level
  - name: keeps its fit at 7.5 ips
    set: {speed: 7.5 ips}
    expect:
      response: {from: 50 Hz, to: 18 kHz, min: -2 dB, max: 2 dB}
      flutter: {min: 0.036 %, max: 0.072 %}   # 0.6 to 1.2 times 0.06 %
      noise_a: {min: -83 dB, max: -77 dB}   # 63 dB under reference level
  - name: keeps its fit at 30 ips
    set: {speed: 30 ips}
    expect:
      response: {from: 50 Hz, to: 18 kHz, min: -2 dB, max: 2 dB}
      flutter: {min: 0.018 %, max: 0.036 %}   # 0.6 to 1.2 times 0.03 %
      noise_a: {min: -86 dB, max: -80 dB}   # 66 dB under reference level
