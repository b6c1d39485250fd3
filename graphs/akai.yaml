# An Akai 4000D: a three-head home recorder of about 1970. It is fitted to recordings of one unit at
# 7.5 ips, from Mikkonen and others, "Neural Modeling of Magnetic Tape Recorders".
# docs/real-machines.md sets it beside its figures. The model is independent of Akai.
tapegraph: 1
name: Akai 4000D
description: A three-head home recorder, at 3.75 or 7.5 ips, fitted to a measured unit
extends: parts/deck

params:
  speed: {from: parts/deck, default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}

let:
  slow:        "= max(0, log2(7.5 ips / speed))"   # 1 at 3.75 ips
  head_wander: 0.098 um
  # The line-up, for each speed.
  bias_field:   "= 195 kA/m - 20 kA/m * slow"
  record_field: "= 89.3 kA/m + 0.1 kA/m * slow"
  presence:     "= 1.5 dB - 0.1 dB * slow"
  resonance:    "= 19.8 kHz - 6.9 kHz * slow"
  q:            "= 1.3 + 1.9 * slow"

nodes:
  record: {full_scale: $record_field, presence: $presence, peak: $resonance, q: $q,
           lowest: 52 Hz, second_harmonic: 10 %}
  tape:   {stock: ferric, gap: 5 um, spacing: 0.5 um, track: 1 mm, flux: 185 nWb/m}
  replay: {gap: 3 um, length: 3.2 mm, rounding: 0 %, crosstalk: -50 dB, makeup.scale: -1}
  # The couplings of the real unit turn the phase of the bass further than their loss accounts for.
  phase:  {type: filter, mode: allpass, order: 1, frequency: 33 Hz}
  # Most of the measured noise is in the bass, and comes from the amplifier.
  mains:  {type: hum, frequency: 50 Hz, level: -72 dB, harmonics: 2, slope: 0 dB, amount: $noise}
  flicker: {type: hiss, level: -37 dB, bandwidth: 60 Hz, order: 1, amount: $noise}
  reels:  {graph: parts/belt_drive, speed: $speed, amount: $unsteadiness, bypass: "= half.both && mix == 0"}

connect:
  - replay -> phase -> mains -> flicker -> blend.wet
