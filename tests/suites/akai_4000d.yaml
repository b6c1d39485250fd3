# The bounds are measurements of the recordings that Mikkonen and others published with "Neural
# Modeling of Magnetic Tape Recorders": see docs/real-machines.md.
# This earlier model was fitted to its figures, so their bounds are regression tests.
tapegraph: 1
graph: akai_4000d
channels: 1
cases:
  - name: sounds as it did
    channels: 2
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/akai_4000d.flac
    expect: {interventions: {max: 0}}
  - name: is within 1.5 dB of the measured unit, where the coherence is over 0.9
    expect:
      gain:
        - {frequency: 50 Hz, level: -20 dB, min: -3.66 dB, max: -0.68 dB}
        - {frequency: 63 Hz, level: -20 dB, min: -2.80 dB, max: 0.18 dB}
        - {frequency: 79 Hz, level: -20 dB, min: -2.30 dB, max: 0.68 dB}
        - {frequency: 100 Hz, level: -20 dB, min: -3.44 dB, max: -0.46 dB}
        - {frequency: 126 Hz, level: -20 dB, min: -2.02 dB, max: 0.96 dB}
        - {frequency: 158 Hz, level: -20 dB, min: -0.87 dB, max: 2.11 dB}
        - {frequency: 200 Hz, level: -20 dB, min: -1.11 dB, max: 1.87 dB}
        - {frequency: 251 Hz, level: -20 dB, min: -1.48 dB, max: 1.50 dB}
        - {frequency: 316 Hz, level: -20 dB, min: -1.76 dB, max: 1.22 dB}
        - {frequency: 398 Hz, level: -20 dB, min: -2.01 dB, max: 0.97 dB}
        - {frequency: 501 Hz, level: -20 dB, min: -1.74 dB, max: 1.24 dB}
        - {frequency: 631 Hz, level: -20 dB, min: -2.13 dB, max: 0.85 dB}
        - {frequency: 794 Hz, level: -20 dB, min: -2.00 dB, max: 0.98 dB}
        - {frequency: 1000 Hz, level: -20 dB, min: -2.12 dB, max: 0.86 dB}
        - {frequency: 1259 Hz, level: -20 dB, min: -2.21 dB, max: 0.77 dB}
        - {frequency: 1585 Hz, level: -20 dB, min: -2.40 dB, max: 0.58 dB}
        - {frequency: 1995 Hz, level: -20 dB, min: -2.59 dB, max: 0.39 dB}
        - {frequency: 2512 Hz, level: -20 dB, min: -2.62 dB, max: 0.36 dB}
        - {frequency: 3162 Hz, level: -20 dB, min: -2.45 dB, max: 0.53 dB}
        - {frequency: 3981 Hz, level: -20 dB, min: -2.37 dB, max: 0.61 dB}
        - {frequency: 5012 Hz, level: -20 dB, min: -1.96 dB, max: 1.02 dB}
        - {frequency: 6310 Hz, level: -20 dB, min: -1.34 dB, max: 1.64 dB}
        - {frequency: 7943 Hz, level: -20 dB, min: -1.47 dB, max: 1.51 dB}
        - {frequency: 10000 Hz, level: -20 dB, min: -1.90 dB, max: 1.08 dB}
  - name: has the measured flutter and noise
    expect:
      flutter: {min: 0.20 %, max: 0.24 %}
      flutter_rms: {min: 0.10 %, max: 0.12 %}
      noise: {min: -63 dB, max: -57 dB}
      noise_a: {min: -73 dB, max: -67 dB}
  - name: has no flutter whose cycle fits between the heads
    set: {noise: 0}
    expect:
      speed_error:   # each null is 12 dB under the drag beside it
        - {from: 4.2 Hz, to: 4.6 Hz, min: 0.003 %}
        - {from: 6.05 Hz, to: 6.45 Hz, max: 0.00075 %}
        - {from: 11.2 Hz, to: 11.6 Hz, min: 0.003 %}
        - {from: 12.3 Hz, to: 12.7 Hz, max: 0.00075 %}
  - name: reaches 10 kHz at the low speed
    set: {speed: 3.75 ips}
    expect:
      response: {from: 63 Hz, to: 10 kHz, min: -3 dB, max: 3 dB}
