# A Tascam 424 Portastudio: four tracks on a type II cassette. A cassette has little headroom, so loud
# music saturates it: turn `drive` down to record more cleanly, or set `noise_reduction` to wideband,
# the kind that the real one has.
# docs/real-machines.md sets it beside its figures. The model is independent of Tascam.
tapegraph: 1
name: Tascam 424
description: A four-track cassette recorder, at 1.875 or 3.75 ips

params:
  speed:  {default: 3.75 ips, min: 1.85 ips, max: 3.75 ips, coarse: true, help: "Tape speed: 1.875 or 3.75 ips"}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: record}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}
  noise_reduction: {from: encoder.system}
  decoder_trim:    {from: decoder.trim}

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
  encoder: {graph: parts/noise_reduction, side: encode}
  record: {graph: parts/record_amplifier, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: cassette_2, lowest: 20 Hz, presence: $presence, peak: $peak, q: $q, full_scale: $field}
  tape:   {graph: parts/coating, stock: type_2, speed: $speed, solver: $solver,
           bias: "= aligned * from_db(bias)", gap: 3 um, spacing: 0.15 um, track: 0.6 mm, flux: 160,
           noise: $noise, print_through: $print_through}
  replay: {graph: parts/replay_amplifier, speed: $speed, drive: $drive, curve: cassette_2,
           gap: 1 um, wander: "= 0.02 um * wobble", length: 1.2 mm, rounding: 5 %, crosstalk: -50 dB,
           eq.high: "= 35 us * 2^slow"}
  decoder: {graph: parts/noise_reduction, side: decode, system: $noise_reduction}
  blend:  {type: mix, amount: $mix}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 2.5 mm, roller: 13 mm, reel: 35 mm, bypass: "= mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  - in -> encoder -> record -> tape -> replay -> decoder -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
