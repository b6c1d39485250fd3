# A Revox A77: a three-head recorder of 1967 for quarter-inch tape, with a servo capstan motor.
# docs/real-machines.md sets it beside its figures. The model is independent of Revox.
tapegraph: 1
name: Revox A77
description: A 1967 three-head reel-to-reel recorder, at 3.75 or 7.5 ips

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, coarse: true, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: record}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}

let:
  slow:     "= max(0, log2(7.5 ips / speed))"   # 1 at 3.75 ips
  flutter:  "= 0.0484 % + 0.0124 % * slow"
  # The line-up, for each speed.
  aligned:  "= 192 kA/m - 19 kA/m * slow"
  presence: "= 0.4 dB + 0.9 dB * slow"
  peak:     "= 23.8 kHz - 7.7 kHz * slow"
  q:        "= 2.1 + 1.9 * slow"
  field:    "= 95.4 kA/m - 2.8 kA/m * slow"

nodes:
  record: {graph: parts/record_amplifier, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: nab, lowest: 20 Hz, presence: $presence, peak: $peak, q: $q, full_scale: $field}
  tape:   {graph: parts/coating, stock: ferric, speed: $speed, solver: $solver,
           bias: "= aligned * from_db(bias)", gap: 5 um, spacing: 0.25 um, track: 2 mm, flux: 185,
           noise: $noise, print_through: $print_through}
  replay: {graph: parts/replay_amplifier, speed: $speed, drive: $drive, curve: nab,
           gap: 2 um, wander: "= 0.03 um * wobble", length: 8 mm, rounding: 20 %, crosstalk: -45 dB}
  blend:  {type: mix, amount: $mix}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 9 mm, roller: 30 mm, reel: 120 mm, bypass: "= mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  - in -> record -> tape -> replay -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
