# A Revox A77: a three-head recorder of 1967 for quarter-inch tape, with a servo capstan motor.
# docs/real-machines.md sets it beside its figures. The model is independent of Revox.
tapegraph: 1
name: Revox A77
description: A 1967 three-head reel-to-reel recorder, at 3.75 or 7.5 ips
extends: parts/deck

params:
  speed: {from: parts/deck, default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}

let:
  slow:        "= max(0, log2(7.5 ips / speed))"   # 1 at 3.75 ips
  flutter:     "= 0.0484 % + 0.0124 % * slow"
  head_wander: 0.03 um
  # The line-up, for each speed.
  bias_field:   "= 192 kA/m - 19 kA/m * slow"
  record_field: "= 95.4 kA/m - 2.8 kA/m * slow"
  presence:     "= 0.4 dB + 0.9 dB * slow"
  resonance:    "= 23.8 kHz - 7.7 kHz * slow"
  q:            "= 2.1 + 1.9 * slow"

nodes:
  record: {full_scale: $record_field, presence: $presence, peak: $resonance, q: $q}
  tape:   {stock: ferric, gap: 5 um, spacing: 0.25 um, track: 2 mm, flux: 185 nWb/m}
  replay: {gap: 2 um, length: 8 mm, rounding: 20 %, crosstalk: -45 dB}
  reels:  {capstan: 9 mm, roller: 30 mm, reel: 120 mm}
