# A Tascam 424 Portastudio: four tracks on a type II cassette, with its dbx switched off. A cassette
# has little headroom, so loud music saturates it: turn `drive` down to record more cleanly.
# Its suite holds it to its specification. The model is independent of Tascam.
tapegraph: 1
name: Tascam 424
description: A four-track cassette recorder, at 1.875 or 3.75 ips, without noise reduction
successor: tascam

params:
  speed:  {default: 3.75 ips, min: 1.85 ips, max: 3.75 ips, help: "Tape speed: 1.875 or 3.75 ips"}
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
  slow:     "= max(0, log2(3.75 ips / speed))"   # 1 at 1.875 ips
  presence: "= 2.7 dB - 0.4 dB * slow"
  treble:   "= 0.65 dB + 1.15 dB * slow"
  level:    "= 0.89 dB * slow"
  hiss:     "= -68.3 dB + 2.6 dB * slow"
  flutter:  "= 0.0627 % + 0.0172 % * slow"

nodes:
  record: {graph: parts/record_side, speed: $speed, drive: $drive, oversampling: $oversampling,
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
