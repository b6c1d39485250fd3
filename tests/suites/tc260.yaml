# Its response, flutter and noise were fitted, so those bounds are regression tests.
tapegraph: 1
graph: tc260
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/tc260.flac
    expect: {interventions: {max: 0}}
  - name: keeps its fit
    expect:
      flutter: {min: 0.15 %, max: 0.25 %}
      noise: {min: -68 dB, max: -66 dB}   # 50 dB under a sine at -14 dBFS
      latency: {max: 5 ms}
  - name: is flat and clean without noise and wobble
    set: {noise: 0, wobble: 0}
    expect:
      response: {from: 50 Hz, to: 15 kHz, min: -3 dB, max: 3 dB}
      third_harmonic:
        - {level: -14 dB, max: 1 %}
        - {level: 0 dB, min: 2 %, max: 12 %}
      crosstalk: {max: -100 dB}
  - name: reaches 10 kHz at the low speed
    set: {speed: 3.75 ips}
    expect:
      response: {from: 50 Hz, to: 10 kHz, min: -3 dB, max: 3 dB}
