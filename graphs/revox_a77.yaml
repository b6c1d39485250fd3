# A Revox A77: a three-head recorder of 1967 for quarter-inch tape, with a servo capstan motor.
# Its suite holds it to its specification. The model is independent of Revox.
tapegraph: 1
name: Revox A77
description: A 1967 three-head reel-to-reel recorder, at 3.75 or 7.5 ips, with NAB equalisation
successor: revox

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {default: 0 dB, min: -40 dB, max: 40 dB, help: "Level onto the tape, taken back after it"}
  bias:   {default: 0 dB, min: -120 dB, max: 15 dB, help: Bias against its aligned value}
  solver:
    default: field
    choices: [field, rk2, rk4, nr4, nr8, stn, reference]
    help: How the hysteresis is solved
  oversampling:
    default: 1000 kHz
    choices: [1000 kHz, 700 kHz, 1x, 2x, 4x, 8x, 16x, 32x, 64x, 128x]
    help: The sample rate on the tape; 1000 kHz is 32x at 44.1 or 48 kHz
  noise:  {default: 1, min: 0, max: 10, help: "Noise: 1 is the real machine, 0 is none"}
  wobble: {default: 1, min: 0, max: 4, help: "Wow and flutter: 1 is the real machine, 0 is none"}
  mix:    {default: 1, min: 0, max: 1, help: The share of the output that has been on tape}
  print_through: {default: 0, min: 0, max: 30, help: "1 is a reel that has been stored, 0 a fresh recording"}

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
