# A hi-fi cassette deck of no particular make, without noise reduction. Dolby level, 200 nWb/m, is
# -8 dBFS. docs/real-machines.md sets it beside measurements of real cassettes.
tapegraph: 1
name: Cassette deck
description: A hi-fi cassette deck for tape of type I, II or IV, without noise reduction

params:
  speed:  {default: 1.875 ips, min: 1.7 ips, max: 2.1 ips, coarse: true, help: Tape speed}
  stock:
    default: type_2
    choices: [type_1, type_2, type_4]
    help: "The tape: type_1 is ferric, type_2 chrome or cobalt, and type_4 metal"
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
  # The line-up, for each stock.
  aligned:  "= stock.type_1 ? 161 kA/m : stock.type_2 ? 241 kA/m : 445 kA/m"
  presence: "= stock.type_1 ? -1.7 dB : stock.type_2 ? 2.3 dB : 1.3 dB"
  peak:     "= stock.type_1 ? 16.9 kHz : stock.type_2 ? 18.1 kHz : 18 kHz"
  q:        "= stock.type_1 ? 2.7 : stock.type_2 ? 2.2 : 2.3"
  field:    "= stock.type_1 ? 76.1 kA/m : stock.type_2 ? 122.8 kA/m : 136.5 kA/m"

nodes:
  record: {graph: parts/record_amplifier, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: cassette_2, lowest: 22 Hz, presence: $presence, peak: $peak, q: $q, full_scale: $field}
  tape:   {graph: parts/coating, stock: $stock, speed: $speed, solver: $solver,
           bias: "= aligned * from_db(bias)", gap: 3 um, spacing: 0.15 um, track: 0.6 mm, flux: 100,
           noise: $noise, print_through: $print_through}
  replay: {graph: parts/replay_amplifier, speed: $speed, drive: $drive, curve: cassette_2,
           gap: 1 um, wander: "= 0.02 um * wobble", length: 1.2 mm, rounding: 12 %, crosstalk: -45 dB,
           eq.high: "= stock.type_1 ? 120 us : 70 us"}
  blend:  {type: mix, amount: $mix}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= 0.11 % * wobble",
           capstan: 2.5 mm, roller: 13 mm, reel: 35 mm, bypass: "= mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  - in -> record -> tape -> replay -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
