# A hi-fi cassette deck of no particular make. 200 nWb/m, the usual mark on its meters, is
# -8 dBFS. docs/real-machines.md sets it beside measurements of real cassettes.
tapegraph: 1
name: Cassette deck
description: A hi-fi cassette deck for tape of type I, II or IV

params:
  speed:  {default: 1.875 ips, min: 1.7 ips, max: 2.1 ips, coarse: true, help: Tape speed}
  stock:
    default: type_2
    choices: [type_1, type_2, type_4]
    help: "The tape: type_1 is ferric, type_2 chrome or cobalt, and type_4 metal"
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
  # The line-up, for each stock.
  aligned:  {by: stock, type_1: 161 kA/m,  type_2: 241 kA/m,   type_4: 445 kA/m}
  presence: {by: stock, type_1: -1.7 dB,   type_2: 2.3 dB,     type_4: 1.3 dB}
  peak:     {by: stock, type_1: 16.9 kHz,  type_2: 18.1 kHz,   type_4: 18 kHz}
  q:        {by: stock, type_1: 2.7,       type_2: 2.2,        type_4: 2.3}
  field:    {by: stock, type_1: 76.1 kA/m, type_2: 122.8 kA/m, type_4: 136.5 kA/m}

nodes:
  encoder: {graph: parts/noise_reduction, side: encode}
  record: {graph: parts/record_amplifier, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: cassette_2, lowest: 22 Hz, presence: $presence, peak: $peak, q: $q, full_scale: $field}
  tape:   {graph: parts/coating, stock: $stock, speed: $speed, solver: $solver,
           bias: "= aligned * from_db(bias)", gap: 3 um, spacing: 0.15 um, track: 0.6 mm, flux: 100,
           noise: $noise, print_through: $print_through}
  replay: {graph: parts/replay_amplifier, speed: $speed, drive: $drive, curve: cassette_2,
           gap: 1 um, wander: "= 0.02 um * wobble", length: 1.2 mm, rounding: 12 %, crosstalk: -45 dB,
           eq.high: {by: stock, type_1: 120 us, else: 70 us}}
  decoder: {graph: parts/noise_reduction, side: decode, system: $noise_reduction}
  blend:  {type: mix, amount: $mix}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= 0.11 % * wobble",
           capstan: 2.5 mm, roller: 13 mm, reel: 35 mm, bypass: "= mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  - in -> encoder -> record -> tape -> replay -> decoder -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
