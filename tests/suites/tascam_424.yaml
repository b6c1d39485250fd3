# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# This earlier model was fitted to its figures, so their bounds are regression tests.
tapegraph: 1
graph: tascam_424
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/tascam_424.flac
    expect: {interventions: {max: 0}}
  - name: keeps its fit at 3.75 ips
    expect:
      response: {from: 40 Hz, to: 16 kHz, min: -3 dB, max: 3 dB}
      flutter_rms: {min: 0.03 %, max: 0.06 %}   # 0.6 to 1.2 times 0.05 %
      noise: {min: -75 dB, max: -69 dB}   # 55 dB under reference level
      noise_a: {min: -78 dB, max: -72 dB}   # 58 dB under reference level
      distortion: {max: 1 %}
  - name: keeps its fit at 1.875 ips
    set: {speed: 1.875 ips}
    expect:
      response: {from: 40 Hz, to: 12.5 kHz, min: -3 dB, max: 3 dB}
      flutter_rms: {min: 0.042 %, max: 0.084 %}   # 0.6 to 1.2 times 0.07 %
      noise: {min: -74 dB, max: -68 dB}   # 54 dB under reference level
      noise_a: {min: -76 dB, max: -70 dB}   # 56 dB under reference level
      distortion: {max: 1 %}
