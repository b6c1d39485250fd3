# The bounds are from docs/real-machines.md. A sine at reference level is -17 dBFS RMS.
tapegraph: 1
graph: studio_spatial
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/studio_spatial.flac
    expect: {interventions: {max: 0}}
  - name: is lined up at 15 ips
    expect:
      response: {from: 50 Hz, to: 18 kHz, min: -2 dB, max: 2 dB}
      flutter: {min: 0.024 %, max: 0.048 %}   # 0.6 to 1.2 times 0.04 %
      noise_a: {min: -82 dB, max: -76 dB}   # 62 dB under reference level
  - name: is lined up at 7.5 ips
    set: {speed: 7.5 ips}
    expect:
      response: {from: 50 Hz, to: 18 kHz, min: -2 dB, max: 2 dB}
      flutter: {min: 0.036 %, max: 0.072 %}   # 0.6 to 1.2 times 0.06 %
      noise_a: {min: -83 dB, max: -77 dB}   # 63 dB under reference level
  - name: is lined up at 30 ips
    set: {speed: 30 ips}
    expect:
      response: {from: 50 Hz, to: 18 kHz, min: -2 dB, max: 2 dB}
      flutter: {min: 0.018 %, max: 0.036 %}   # 0.6 to 1.2 times 0.03 %
      noise_a: {min: -86 dB, max: -80 dB}   # 66 dB under reference level
  - name: has a dead zone without bias
    set: {noise: 0, wobble: 0, bias: -120 dB}
    expect:
      gain: {level: -20 dB, max: -60 dB}
      third_harmonic: {level: -6 dB, min: 10 %}
  - name: peaks at a lower bias for 10 kHz than for 1 kHz
    expect:
      peak_bias:
        - {frequency: 10 kHz, max: -8 dB}
        - {frequency: 1 kHz, min: -6 dB}
  - name: has 10 kHz level with 1 kHz at its own bias
    set: {noise: 0, wobble: 0}
    expect:
      response: {from: 10 kHz, to: 10 kHz, against: 1 kHz, min: 0.25 dB, max: 1 dB}
  - name: loses 2 dB of that to 6 dB more bias
    set: {noise: 0, wobble: 0, bias: 6 dB}
    expect:
      response: {from: 10 kHz, to: 10 kHz, against: 1 kHz, max: -1.75 dB}
  - name: saturates in the treble before the bass
    set: {noise: 0, wobble: 0}
    expect:
      compression:
        - {frequency: 100 Hz, level: 0 dB, max: 0.25 dB}
        - {frequency: 10 kHz, level: 0 dB, min: 0.75 dB}
        - {frequency: 100 Hz, level: 6 dB, max: 3 dB}
        - {frequency: 10 kHz, level: 6 dB, min: 4 dB}
  - name: has its least distortion near its own bias
    expect:
      cleanest_bias: {min: -4 dB, max: 4 dB}
