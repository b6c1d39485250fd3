# A hi-fi cassette deck of no particular make. 200 nWb/m, the usual mark on its meters, is
# -8 dBFS. docs/real-machines.md sets it beside measurements of real cassettes.
tapegraph: 1
name: Cassette deck
description: A hi-fi cassette deck for tape of type I, II or IV
extends: parts/deck

params:
  noise_reduction: {from: encoder.system}
  decoder_trim:    {from: decoder.trim}
  speed: {from: parts/deck, default: 1.875 ips, min: 1.7 ips, max: 2.1 ips}
  stock:
    default: type_2
    choices: [type_1, type_2, type_4]
    help: "The tape: type_1 is ferric, type_2 chrome or cobalt, and type_4 metal"

let:
  flutter: 0.11 %
  # The line-up, for each stock.
  bias_field:   {by: stock, type_1: 161 kA/m,  type_2: 241 kA/m,   type_4: 445 kA/m}
  record_field: {by: stock, type_1: 76.1 kA/m, type_2: 122.8 kA/m, type_4: 136.5 kA/m}
  presence:     {by: stock, type_1: -1.7 dB,   type_2: 2.3 dB,     type_4: 1.3 dB}
  resonance:    {by: stock, type_1: 16.9 kHz,  type_2: 18.1 kHz,   type_4: 18 kHz}
  q:            {by: stock, type_1: 2.7,       type_2: 2.2,        type_4: 2.3}

nodes:
  record: {full_scale: $record_field, presence: $presence, peak: $resonance, q: $q,
           curve: cassette_2, lowest: 22 Hz}
  tape:   {stock: $stock, gap: 3 um, spacing: 0.15 um, track: 0.6 mm, flux: 100 nWb/m}
  replay: {curve: cassette_2, eq.high: {by: stock, type_1: 120 us, else: 70 us},
           gap: 1 um, length: 1.2 mm, rounding: 12 %, crosstalk: -45 dB}
  reels:  {capstan: 2.5 mm, roller: 13 mm, reel: 35 mm}
  encoder: {graph: parts/noise_reduction, side: encode}
  decoder: {graph: parts/noise_reduction, side: decode, system: $noise_reduction}

connect:
  - in -> encoder -> record
  - replay -> decoder -> blend.wet
