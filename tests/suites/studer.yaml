# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# The model was fitted to `response`, `flutter`, `noise_a`, `overbias`, `third_harmonic`,
# `modulation_noise` and `mol`. So those bounds are regression tests: they guard it, and do not prove
# it.
tapegraph: 1
graph: studer
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/studer.flac
    expect: {interventions: {max: 0}, latency: {max: 10 ms}}
  - name: keeps its fit at 15 ips
    set: {speed: 15 ips}
    expect:
      response: {from: 50 Hz, to: 20 kHz, level: -34 dB, min: -2 dB, max: 2 dB}
      flutter: {min: 0.024 %, max: 0.04 %}
      noise_a: {min: -82 dB, max: -79 dB}   # 62 dB under reference level
      overbias: {min: 3 dB, max: 5 dB}
  - name: keeps its fitted distortion at 15 ips
    set: {speed: 15 ips, noise: 0}
    expect:
      third_harmonic:
        - {under_mol: 10 dB, min: 0.07 %, max: 0.3 %}
        - {under_mol: 6 dB, min: 0.35 %, max: 0.7 %}
  - name: keeps its fit at 7.5 ips
    set: {speed: 7.5 ips}
    expect:
      response: {from: 50 Hz, to: 20 kHz, level: -34 dB, min: -2 dB, max: 2 dB}
      flutter: {min: 0.036 %, max: 0.06 %}
      noise_a: {min: -83 dB, max: -80 dB}   # 63 dB under reference level
      overbias: {min: 5.5 dB, max: 7.5 dB}
  - name: keeps its fitted distortion at 7.5 ips
    set: {speed: 7.5 ips, noise: 0}
    expect:
      third_harmonic:
        - {under_mol: 10 dB, min: 0.07 %, max: 0.3 %}
        - {under_mol: 6 dB, min: 0.35 %, max: 0.7 %}
  - name: keeps its fit at 30 ips
    set: {speed: 30 ips}
    expect:
      response: {from: 50 Hz, to: 20 kHz, level: -34 dB, min: -2 dB, max: 2 dB}
      flutter: {min: 0.018 %, max: 0.03 %}
      noise_a: {min: -86 dB, max: -83 dB}   # 66 dB under reference level
      overbias: {min: 0.5 dB, max: 2.5 dB}
  - name: keeps its fitted distortion at 30 ips
    set: {speed: 30 ips, noise: 0}
    expect:
      third_harmonic:
        - {under_mol: 10 dB, min: 0.07 %, max: 0.3 %}
        - {under_mol: 6 dB, min: 0.35 %, max: 0.7 %}
  - name: keeps SM900's fitted modulation noise
    set: {wobble: 0}
    expect: {modulation_noise: {min: -61 dB, max: -58 dB}}
  - name: keeps its fit to SM468
    set: {stock: sm468, wobble: 0}
    expect:
      response: {from: 50 Hz, to: 20 kHz, level: -34 dB, min: -2 dB, max: 2 dB}
      mol: {min: -2.5 dB, max: -1.5 dB}   # 12 dB over reference level
      noise_a: {min: -82.5 dB, max: -79.5 dB}   # 62.5 dB under it
      overbias: {min: 3 dB, max: 5 dB}
      modulation_noise: {min: -59 dB, max: -56 dB}
  - name: has no even harmonics
    set: {noise: 0}
    expect: {second_harmonic: {level: 0 dB, max: 0.003 %}}
  - name: is solved well on music that peaks at MOL
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: 0.6 dB}
    expect: {solver_error: {max: -45 dB}, aliasing_at_sol: {max: -44 dB}, bias_loss: {min: 2 dB}}
  - name: is solved better at 10 dB less
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -9.4 dB}
    expect: {solver_error: {max: -55 dB}}
