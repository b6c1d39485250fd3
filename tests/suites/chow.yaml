tapegraph: 1
graph: chow
cases:
  - name: sounds as it did
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    golden: golden/chow.flac
    expect: {interventions: {max: 0}}
  - name: has the plug-in's gain and third harmonic   # with its losses off: -2.14 dB and 0.51 %
    set: {loss_on: false}
    expect:
      gain: {level: -18 dB, min: -2.24 dB, max: -2.04 dB}
      third_harmonic: {level: -18 dB, min: 0.49 %, max: 0.53 %}
  - name: sounds as it did with every stage at work
    signal: {type: music, duration: 0.25 s, level: -9 dB}
    set: {filters_on: true, low_cut: 80, mid_side: true, treble: 0.3, compression_on: true, compression: 3,
          chew_on: true, chew_depth: 0.2, chew_frequency: 0.5, degrade_on: true, degrade_depth: 0.1,
          degrade_amount: 0.2, flutter_depth: 0.2, wow_depth: 0.3, wow_variance: 0.3, azimuth: 5}
    golden: golden/chow-all.flac
