# Each key of a suite and each measurement, with the figures of the release's manual.
tapegraph: 1
graph: tc260
rate: 48 kHz
channels: 2
set: {noise: 0, wobble: 0}
cases:
  - name: the bench
    expect:
      response: {from: 1 kHz, to: 2 kHz, against: 1 kHz, min: -3 dB, max: 3 dB}
      gain: {level: -20 dB, frequency: 1 kHz, min: -1 dB, max: 1 dB}
      compression: {level: 0 dB, frequency: 1 kHz, min: 0.1 dB}
      third_harmonic: [{level: -14 dB, max: 1 %}, {level: 0 dB, min: 2 %}]
      distortion: {level: -14 dB, max: 1 %}
      three_percent_level: {min: -14 dB, max: 0 dB}
      aliasing: {max: -40 dB}
      crosstalk: {max: -100 dB}
      latency: {max: 5 ms}
  - name: the bias
    channels: 1
    expect:
      peak_bias: {frequency: 10 kHz, min: -24 dB, max: 12 dB}
      cleanest_bias: {min: -24 dB, max: 12 dB}
  - name: the flaws
    channels: 1
    set: {noise: 1, wobble: 1}
    expect:
      noise: {min: -68 dB, max: -66 dB}
      noise_a: {max: -60 dB}
      flutter: {min: 0.15 %, max: 0.25 %}
      flutter_rms: {max: 0.25 %}
      speed_error: {from: 1 Hz, to: 50 Hz, max: 0.25 %}
  - name: a sweep
    signal: {type: sweep, level: -9 dB, duration: 0.1 s, from: 100 Hz, to: 1 kHz}
    expect: {peak: {max: -6 dB}, rms: {min: -15 dB}, interventions: {max: 0}}
