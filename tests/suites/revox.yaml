# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# The model was fitted to `response`, `flutter`, `noise`, `crosstalk` and `sol_less_mol`. So those
# bounds are regression tests: they guard it, and do not prove it.
tapegraph: 1
graph: revox
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/revox.flac
    expect: {interventions: {max: 0}, latency: {max: 10 ms}}
  - name: keeps its fit at 7.5 ips
    expect:
      response:
        - {from: 50 Hz, to: 15 kHz, level: -34 dB, min: -1.5 dB, max: 1.5 dB}
        - {from: 30 Hz, to: 20 kHz, level: -34 dB, min: -3 dB, max: 2 dB}
      flutter: {min: 0.048 %, max: 0.08 %}
      noise: {min: -78 dB, max: -75 dB}   # 58 dB under reference level
      distortion: {max: 2 %}
  - name: keeps its fit at 3.75 ips
    set: {speed: 3.75 ips}
    expect:
      response:
        - {from: 50 Hz, to: 10 kHz, level: -34 dB, min: -1.5 dB, max: 1.5 dB}
        - {from: 30 Hz, to: 16 kHz, level: -34 dB, min: -3 dB, max: 2 dB}
      flutter: {min: 0.06 %, max: 0.1 %}
      noise: {min: -76 dB, max: -73 dB}   # 56 dB under reference level
      distortion: {max: 3 %}
  - name: keeps its tracks 45 dB apart
    channels: 2
    expect: {crosstalk: {min: -46 dB, max: -44 dB}}
  - name: distorts as a measured deck does at 7.5 ips
    set: {noise: 0}
    expect:
      third_harmonic:
        - {under_mol: 10 dB, min: 0.07 %, max: 0.3 %}
        - {under_mol: 6 dB, min: 0.35 %, max: 0.7 %}
  - name: saturates as a measured deck does at 3.75 ips
    set: {speed: 3.75 ips, noise: 0, wobble: 0}
    expect:
      sol_less_mol:   # -7.3, -12.9 and -23.4 dB
        - {frequency: 6.3 kHz, min: -9.3 dB, max: -5.3 dB}
        - {frequency: 10 kHz, min: -14.9 dB, max: -10.9 dB}
        - {frequency: 16 kHz, min: -25.4 dB, max: -21.4 dB}
      fall_past_sol: {min: 2 dB, max: 5 dB}
      aliasing_at_sol: {max: -44 dB}
      third_harmonic:
        - {under_mol: 10 dB, min: 0.07 %, max: 0.3 %}
        - {under_mol: 6 dB, min: 0.35 %, max: 0.7 %}
  - name: is solved well on music that peaks at MOL
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -2.6 dB}
    expect: {solver_error: {max: -45 dB}, aliasing_at_sol: {max: -44 dB}, bias_loss: {min: 2 dB}}
  - name: is solved better at 10 dB less
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -12.6 dB}
    expect: {solver_error: {max: -55 dB}}
