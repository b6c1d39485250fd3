# A Studer A820: a studio recorder of the 1980s, here with SM900 tape.
# This is an earlier model; for new work, use `studer`. It is independent of Studer.
tapegraph: 1
name: Studer A820
description: A studio recorder, at 7.5, 15 or 30 ips, with NAB equalisation, or AES at 30
successor: studer

params:
  speed:  {default: 15 ips, min: 7.4 ips, max: 30 ips, help: "Tape speed: 7.5, 15 or 30 ips"}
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
