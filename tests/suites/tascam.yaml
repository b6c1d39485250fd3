# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# The model was fitted to `response`, `flutter_rms` and `crosstalk`. So those bounds are regression
# tests: they guard it, and do not prove it.
tapegraph: 1
graph: tascam
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/tascam.flac
    expect: {interventions: {max: 0}, latency: {max: 10 ms}}
  - name: keeps its fit at 3.75 ips
    set: {speed: 3.75 ips}
    expect:
      response: {from: 40 Hz, to: 16 kHz, level: -34 dB, min: -3 dB, max: 3 dB}
      flutter_rms: {min: 0.03 %, max: 0.05 %}
      noise: {min: -75 dB, max: -72 dB}   # 55 dB under reference level
      noise_a: {min: -78 dB, max: -75 dB}
      distortion: {max: 1 %}
  - name: keeps its fit at 1.875 ips
    set: {speed: 1.875 ips}
    expect:
      response: {from: 40 Hz, to: 12.5 kHz, level: -34 dB, min: -3 dB, max: 3 dB}
      flutter_rms: {min: 0.042 %, max: 0.07 %}
      noise: {min: -74 dB, max: -71 dB}   # 54 dB under reference level
      noise_a: {min: -76 dB, max: -73 dB}
      distortion: {max: 1 %}
  - name: keeps its tracks 50 dB apart
    channels: 2
    expect: {crosstalk: {min: -51 dB, max: -49 dB}}
  - name: is solved well on music that peaks at MOL
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -5.9 dB}
    expect: {solver_error: {max: -45 dB}, aliasing_at_sol: {max: -44 dB}, bias_loss: {min: 2 dB}}
  - name: is solved better at 10 dB less
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -15.9 dB}
    expect: {solver_error: {max: -55 dB}}
