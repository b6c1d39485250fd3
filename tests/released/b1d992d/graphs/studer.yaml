# A Studer A820: a studio recorder of the 1980s.
# docs/real-machines.md sets it beside its figures. The model is independent of Studer.
tapegraph: 1
name: Studer A820
description: A studio recorder, at 7.5, 15 or 30 ips, with SM900 or SM468 tape

params:
  speed:  {default: 15 ips, min: 7.4 ips, max: 30 ips, coarse: true, help: "Tape speed: 7.5, 15 or 30 ips"}
  stock:  {default: sm900, choices: [sm900, sm468], help: The tape stock; sm900 has more headroom}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: record}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}

let:
  slow:     "= max(0, log2(15 ips / speed))"   # 1 at 7.5 ips
  fast:     "= max(0, log2(speed / 15 ips))"   # 1 at 30 ips
  flutter:  "= 0.024 % + 0.0096 % * slow - 0.0031 % * fast"
  # The line-up, for each speed and stock.
  aligned:  "= (stock.sm900 ? 115 kA/m : 92 kA/m) * (1 - 0.1 * slow - 0.015 * fast)"
  presence: "= stock.sm900 ? -0.7 dB + 6.4 dB * slow + 2.5 dB * fast
                           : -2 dB + 5.7 dB * slow + 3.1 dB * fast"
  peak:     "= stock.sm900 ? 26 kHz - 6.2 kHz * slow
                           : 26 kHz - 5.6 kHz * slow"
  q:        "= stock.sm900 ? 1.7 + 2.6 * slow - 0.6 * fast
                           : 1.3 + 2 * slow - 0.3 * fast"
  field:    "= stock.sm900 ? 39.1 kA/m - 3.4 kA/m * slow - 3.6 kA/m * fast
                           : 41 kA/m - 3.6 kA/m * slow - 3.9 kA/m * fast"

nodes:
  record: {graph: parts/record_amplifier, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: nab, lowest: 20 Hz, presence: $presence, peak: $peak, q: $q, full_scale: $field}
  tape:   {graph: parts/coating, stock: $stock, speed: $speed, solver: $solver,
           bias: "= aligned * from_db(bias)", gap: 17.5 um, spacing: 0.2 um, track: 6.3 mm, flux: 320,
           noise: $noise, print_through: $print_through}
  replay: {graph: parts/replay_amplifier, speed: $speed, drive: $drive, curve: nab,
           gap: 3 um, wander: "= 0.02 um * wobble", length: 7 mm, rounding: 25 %, crosstalk: -60 dB}
  blend:  {type: mix, amount: $mix}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 16 mm, roller: 40 mm, reel: 200 mm, bypass: "= mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  - in -> record -> tape -> replay -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
