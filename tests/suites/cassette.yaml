# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
# The model was fitted to `response`, `flutter`, `noise_a`, `modulation_noise`, `mol`, `sol_less_mol`
# and `third_harmonic`. So those bounds are regression tests: they guard it, and do not prove it.
tapegraph: 1
graph: cassette
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/cassette.flac
    expect: {interventions: {max: 0}, latency: {max: 10 ms}}
  - name: keeps its fitted flutter
    expect: {flutter: {min: 0.15 %, max: 0.25 %}}
  - name: keeps the fitted response and noise of type II tape
    set: {stock: type_2, wobble: 0}
    expect:
      response: {from: 30 Hz, to: 15 kHz, level: -28 dB, min: -3 dB, max: 3 dB}
      noise_a: {min: -70.2 dB, max: -68.2 dB}   # 59.2 to 57.2 dB under Dolby level
      modulation_noise: {level: -8 dB, min: -48.7 dB, max: -45.7 dB}
  - name: keeps the fitted saturation of type II tape
    set: {stock: type_2, noise: 0, wobble: 0}
    expect:
      mol: {min: -2.7 dB, max: -1.9 dB}   # 5.3 to 6.1 dB over Dolby level
      sol_less_mol: {min: -12 dB, max: -6.7 dB}   # -10 to -8.7 dB
      third_harmonic: {frequency: 315 Hz, level: -8 dB, min: 0.3 %, max: 0.6 %}
  - name: keeps the fitted response and noise of type I tape
    set: {stock: type_1, wobble: 0}
    expect:
      response: {from: 30 Hz, to: 15 kHz, level: -28 dB, min: -3 dB, max: 3 dB}
      noise_a: {min: -64.5 dB, max: -62.2 dB}   # 53.5 to 51.2 dB under Dolby level
      modulation_noise: {level: -8 dB, min: -45.8 dB, max: -42.8 dB}
  - name: keeps the fitted saturation of type I tape
    set: {stock: type_1, noise: 0, wobble: 0}
    expect:
      mol: {min: -3.8 dB, max: -2.2 dB}   # 4.2 to 5.8 dB over Dolby level
      sol_less_mol: {min: -9 dB, max: -4 dB}   # -7 to -6 dB
      third_harmonic: {frequency: 315 Hz, level: -8 dB, min: 0.3 %, max: 0.6 %}
  - name: keeps the fitted response and noise of type IV tape
    set: {stock: type_4, wobble: 0}
    expect:
      response: {from: 30 Hz, to: 15 kHz, level: -28 dB, min: -3 dB, max: 3 dB}
      noise_a: {min: -73.7 dB, max: -70 dB}   # 62.7 to 59 dB under Dolby level
      modulation_noise: {level: -8 dB, min: -51.9 dB, max: -48.9 dB}
  - name: keeps the fitted saturation of type IV tape
    set: {stock: type_4, noise: 0, wobble: 0}
    expect:
      mol: {min: 0.6 dB, max: 1.6 dB}   # 8.6 to 9.6 dB over Dolby level
  - name: is solved well on music that peaks at MOL
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -2.3 dB}
    expect: {solver_error: {max: -45 dB}, aliasing_at_sol: {max: -44 dB}, bias_loss: {min: 2 dB}}
  - name: is solved better at 10 dB less
    set: {noise: 0, wobble: 0}
    signal: {type: music, duration: 2 s, level: -12.3 dB}
    expect: {solver_error: {max: -55 dB}}
