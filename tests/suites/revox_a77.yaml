# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# This earlier model was fitted to its figures, so their bounds are regression tests.
tapegraph: 1
graph: revox_a77
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/revox_a77.flac
    expect: {interventions: {max: 0}}
  - name: keeps its fit at 7.5 ips
    expect:
      response:
        - {from: 50 Hz, to: 15 kHz, min: -1.5 dB, max: 1.5 dB}
        - {from: 30 Hz, to: 20 kHz, min: -3 dB, max: 2 dB}
      flutter: {min: 0.048 %, max: 0.096 %}   # 0.6 to 1.2 times 0.08 %
      noise: {min: -78 dB, max: -72 dB}   # 58 dB under reference level
      distortion: {max: 2 %}
  - name: keeps its fit at 3.75 ips
    set: {speed: 3.75 ips}
    expect:
      response:
        - {from: 50 Hz, to: 10 kHz, min: -1.5 dB, max: 1.5 dB}
        - {from: 30 Hz, to: 16 kHz, min: -3 dB, max: 2 dB}
      flutter: {min: 0.06 %, max: 0.12 %}   # 0.6 to 1.2 times 0.1 %
      noise: {min: -76 dB, max: -70 dB}   # 56 dB under reference level
      distortion: {max: 3 %}
  - name: keeps its tracks 45 dB apart
    channels: 2
    expect: {crosstalk: {min: -46 dB, max: -44 dB}}
