# The recipe of graphs/re150.yaml. The points are from docs/real-machines.md, and good to about 2 dB.
# The graph was tuned to them, so these bounds are regression tests: they guard it, and do not prove it.
tapegraph: 1
graph: re150
channels: 1
free: [bass_cut.frequency, bass_cut.q, replay.gap, record.presence, record.peak,
       tape.gap=4um..10um, tape.spacing=0.15um..1um, tape.flux]
cases:
  - name: sounds as it did
    channels: 2
    set: {speed: 10 ips, mode: 1+2+3}
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/re150.flac
  - name: keeps its fitted response at its slowest
    set: {feedback: 0, mix: 1, mode: 1, wear: 0, noise: 0, wobble: 0, speed: 4 ips}
    expect:
      response:
        - {against: 1 kHz, within: 2 dB,
           points: {60 Hz: -13.6, 100 Hz: -5.4, 3 kHz: -5.4, 5 kHz: -13.4, 7 kHz: -24, 10 kHz: -24}}
      gain: {min: -2 dB, max: 0.5 dB}
  - name: keeps its fitted response at its fastest
    set: {feedback: 0, mix: 1, mode: 1, wear: 0, noise: 0, wobble: 0, speed: 10 ips}
    expect:
      response:
        - {against: 1 kHz, within: 2 dB,
           points: {60 Hz: -12.6, 100 Hz: -4.3, 3 kHz: -0.6, 5 kHz: -2.2, 7 kHz: -4.3, 10 kHz: -7.9}}
      gain: {min: -0.5 dB, max: 1 dB}
