# A Tascam 424 Portastudio: four tracks on a type II cassette, with its dbx switched off. A cassette
# has little headroom, so loud music saturates it: turn `drive` down to record more cleanly.
# docs/real-machines.md sets it beside its figures. The model is independent of Tascam.
tapegraph: 1
name: Tascam 424
description: A four-track cassette recorder, at 1.875 or 3.75 ips, without noise reduction

params:
  speed:  {default: 3.75 ips, min: 1.85 ips, max: 3.75 ips, coarse: true, help: "Tape speed: 1.875 or 3.75 ips"}
  drive:  {default: 0 dB, min: -40 dB, max: 40 dB, help: "Level onto the tape, taken back after it"}
  bias:   {default: 0 dB, min: -120 dB, max: 15 dB, help: Bias against its aligned value}
  solver: {default: branches, choices: [branches, reference], help: How the tape is solved}
  oversampling:
    default: 176 kHz
    choices: [176 kHz, 352 kHz, 1x, 2x, 4x, 8x, 16x]
    help: The sample rate on the tape; 176 kHz is 4x at 44.1 or 48 kHz
  noise:  {default: 1, min: 0, max: 10, help: "Noise: 1 is the real machine, 0 is none"}
  wobble: {default: 1, min: 0, max: 4, help: "Wow, flutter and wander of level: 1 is the real machine, 0 is none"}
  mix:    {default: 1, min: 0, max: 1, help: The share of the output that has been on tape}
  print_through: {default: 0, min: 0, max: 30, help: "1 is a reel that has been stored, 0 a fresh recording"}

let:
  slow:     "= max(0, log2(3.75 ips / speed))"   # 1 at 1.875 ips
  flutter:  "= 0.0627 % + 0.0172 % * slow"
  # The line-up, for each speed.
  aligned:  "= 280 kA/m - 25 kA/m * slow"
  presence: "= 2.7 dB - 0.3 dB * slow"
  peak:     "= 23.2 kHz - 6.4 kHz * slow"
  q:        "= 1.5 + 0.5 * slow"
  field:    "= 202.1 kA/m + 6.7 kA/m * slow"

nodes:
  record: {graph: parts/record_amplifier, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: cassette_2, lowest: 20 Hz, presence: $presence, peak: $peak, q: $q, full_scale: $field}
  tape:   {graph: parts/coating, stock: type_2, speed: $speed, solver: $solver,
           bias: "= aligned * from_db(bias)", gap: 3 um, spacing: 0.15 um, track: 0.6 mm, flux: 160,
           noise: $noise, print_through: $print_through}
  replay: {graph: parts/replay_amplifier, speed: $speed, drive: $drive, curve: cassette_2,
           gap: 1 um, wander: "= 0.02 um * wobble", length: 1.2 mm, rounding: 5 %, crosstalk: -50 dB,
           eq.high: "= 35 us * 2^slow"}
  blend:  {type: mix, amount: $mix}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 2.5 mm, roller: 13 mm, reel: 35 mm, bypass: "= mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  - in -> record -> tape -> replay -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
