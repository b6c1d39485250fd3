# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# The model was fitted to `gain`, `response`, `flutter`, `flutter_rms`, `noise`, `noise_a`,
# `modulation_noise`, `phase` and `second_harmonic`. So those bounds are regression tests: they guard
# it, and do not prove it.
tapegraph: 1
graph: akai
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/akai.flac
    expect: {interventions: {max: 0}, latency: {max: 10 ms}}
  - name: keeps its fitted response, to 1.5 dB
    expect:
      gain:
        - {frequency: 50 Hz, level: -34 dB, min: -3.7 dB, max: -0.7 dB}
        - {frequency: 80 Hz, level: -34 dB, min: -2.3 dB, max: 0.7 dB}
        - {frequency: 100 Hz, level: -34 dB, min: -3.4 dB, max: -0.4 dB}
        - {frequency: 160 Hz, level: -34 dB, min: -0.9 dB, max: 2.1 dB}
        - {frequency: 1 kHz, level: -34 dB, min: -2.1 dB, max: 0.9 dB}
        - {frequency: 10 kHz, level: -34 dB, min: -1.9 dB, max: 1.1 dB}
        - {frequency: 16 kHz, level: -34 dB, min: -3.8 dB, max: -0.8 dB}
  - name: keeps its fitted flutter and noise
    expect:
      flutter: {min: 0.2 %, max: 0.24 %}
      flutter_rms: {min: 0.1 %, max: 0.12 %}
      noise: {min: -62 dB, max: -58 dB}
      noise_a: {min: -72 dB, max: -68 dB}
  - name: has no flutter whose cycle fits between the heads
    set: {noise: 0}
    expect: {speed_error: [{from: 6.1 Hz, to: 6.4 Hz, max: 0.00075 %}, {from: 4.25 Hz, to: 4.55 Hz, min: 0.003 %}]}
  - name: reaches 10 kHz at the low speed
    set: {speed: 3.75 ips}
    expect: {response: {from: 63 Hz, to: 10 kHz, level: -34 dB, min: -3 dB, max: 3 dB}}
  - name: keeps its fitted wander at 10 kHz
    expect: {modulation_noise: {frequency: 10 kHz, level: -20 dB, min: -32 dB, max: -28 dB}}   # 0.28 dB
  - name: keeps its fitted phase and second harmonic, and loses strong treble as measured
    set: {noise: 0, wobble: 0}
    expect:
      phase:   # 115 and 64 degrees
        - {frequency: 50 Hz, min: 103 deg, max: 127 deg}
        - {frequency: 100 Hz, min: 52 deg, max: 76 deg}
      second_harmonic: {level: -12 dB, min: 2 %, max: 3 %}
      compression:
        - {frequency: 16 kHz, level: -6 dB, by: 12 dB, min: 5 dB, max: 12 dB}
        - {frequency: 6.3 kHz, level: -6 dB, by: 12 dB, max: 1.5 dB}
      third_harmonic:
        - {under_mol: 10 dB, min: 0.07 %, max: 0.3 %}
        - {under_mol: 6 dB, min: 0.35 %, max: 0.7 %}
  - name: is solved well on music that peaks at MOL
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -2 dB}
    expect: {solver_error: {max: -45 dB}, aliasing_at_sol: {max: -44 dB}, bias_loss: {min: 2 dB}}
  - name: is solved better at 10 dB less
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -12 dB}
    expect: {solver_error: {max: -55 dB}}
