# A Tascam 424 Portastudio: four tracks on a type II cassette, with its dbx switched off. A cassette
# has little headroom, so loud music saturates it: turn `drive` down to record more cleanly.
# This is an earlier model; for new work, use `tascam`. It is independent of Tascam.
tapegraph: 1
name: Tascam 424
description: A four-track cassette recorder, at 1.875 or 3.75 ips, without noise reduction
successor: tascam

params:
  speed:  {default: 3.75 ips, min: 1.85 ips, max: 3.75 ips, help: "Tape speed: 1.875 or 3.75 ips"}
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
  slow:     "= max(0, log2(3.75 ips / speed))"   # 1 at 1.875 ips
  presence: "= 2.7 dB - 0.4 dB * slow"
  treble:   "= 0.65 dB + 1.15 dB * slow"
  level:    "= 0.89 dB * slow"
  hiss:     "= -68.3 dB + 2.6 dB * slow"
  flutter:  "= 0.0627 % + 0.0172 % * slow"

nodes:
  record: {graph: parts/record_side, mol.reference: -6 dB,
           speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: cassette_2, lowest: 20 Hz, presence: $presence, treble: $treble, full_scale: 339 kA/m,
           bias: "= 158 kA/m * from_db(bias)", bias_frequency: 87.5 kHz}
  tape:   {graph: parts/tape_stock, stock: type_2, speed: $speed, solver: $solver,
           full_scale: "= 467.6 kA/m / from_db(level)", hiss: $hiss, noise: $noise, print_through: $print_through}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 2.5 mm, roller: 13 mm, reel: 35 mm}
  replay: {graph: parts/replay_side, speed: $speed, drive: $drive, curve: cassette_2,
           gap: 1 um, spacing: 0.15 um, length: 1.2 mm, rounding: 5 %, crosstalk: -50 dB,
           eq.high: "= 35 us * 2^slow"}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> reels -> replay -> blend.wet
  - in -> blend.dry
  - blend -> out
