# A Studer A820: a studio recorder of the 1980s, here with SM900 tape.
# Its suite holds it to its specification. The model is independent of Studer.
tapegraph: 1
name: Studer A820
description: A studio recorder, at 7.5, 15 or 30 ips, with NAB equalisation, or AES at 30
successor: studer

params:
  speed:  {default: 15 ips, min: 7.4 ips, max: 30 ips, help: "Tape speed: 7.5, 15 or 30 ips"}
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
  slow:     "= max(0, log2(15 ips / speed))"   # 1 at 7.5 ips
  fast:     "= max(0, log2(speed / 15 ips))"   # 1 at 30 ips
  presence: "= -0.95 dB + 4.75 dB * slow + 2.95 dB * fast"
  treble:   "= -0.05 dB + 0.85 dB * slow + 0.15 dB * fast"
  level:    "= 0.17 dB * slow - 0.96 dB * fast"
  hiss:     "= -77 dB + 3.2 dB * slow - 3.1 dB * fast"
  flutter:  "= 0.024 % + 0.0096 % * slow - 0.0031 % * fast"

nodes:
  record: {graph: parts/record_side, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: nab, lowest: 20 Hz, presence: $presence, treble: $treble, full_scale: 104 kA/m,
           bias: "= 94.8 kA/m * from_db(bias)", bias_frequency: 153.6 kHz}
  tape:   {graph: parts/tape_stock, stock: sm900, speed: $speed, solver: $solver,
           full_scale: "= 228.5 kA/m / from_db(level)", hiss: $hiss, noise: $noise, print_through: $print_through}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 16 mm, roller: 40 mm, reel: 200 mm}
  replay: {graph: parts/replay_side, speed: $speed, drive: $drive, curve: nab,
           gap: 3 um, spacing: 0.2 um, length: 7 mm, rounding: 25 %, crosstalk: -60 dB}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> reels -> replay -> blend.wet
  - in -> blend.dry
  - blend -> out
