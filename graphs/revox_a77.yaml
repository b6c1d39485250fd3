# A Revox A77: a three-head recorder of 1967 for quarter-inch tape, with a servo capstan motor.
# This is an earlier model; for new work, use `revox`. It is independent of Revox.
tapegraph: 1
name: Revox A77
description: A 1967 three-head reel-to-reel recorder, at 3.75 or 7.5 ips, with NAB equalisation
successor: revox

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: parts/panel}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}

let:
  # What the speed switch changes. The trimmers were set with `tapegraph align`.
  slow:     "= max(0, log2(7.5 ips / speed))"   # 1 at 3.75 ips
  presence: "= 0.2 dB - 0.05 dB * slow"
  treble:   "= 0.35 dB + 1.4 dB * slow"
  level:    "= 0.6 dB * slow"
  hiss:     "= -72.8 dB + 3.6 dB * slow"
  flutter:  "= 0.0484 % + 0.0124 % * slow"

nodes:
  record: {graph: parts/record_side, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: nab, lowest: 20 Hz, presence: $presence, treble: $treble, full_scale: 97.7 kA/m,
           bias: "= 88.5 kA/m * from_db(bias)", bias_frequency: 120 kHz}
  tape:   {graph: parts/tape_stock, stock: ferric, speed: $speed, solver: $solver,
           full_scale: "= 232.7 kA/m / from_db(level)", hiss: $hiss, noise: $noise, print_through: $print_through}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 9 mm, roller: 30 mm, reel: 120 mm}
  replay: {graph: parts/replay_side, speed: $speed, drive: $drive, curve: nab,
           gap: 2 um, spacing: 0.3 um, length: 8 mm, rounding: 20 %, crosstalk: -45 dB}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> reels -> replay -> blend.wet
  - in -> blend.dry
  - blend -> out
