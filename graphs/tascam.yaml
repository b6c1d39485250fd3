# A Tascam 424 Portastudio: four tracks on a type II cassette. A cassette has little headroom, so loud
# music saturates it: turn `drive` down to record more cleanly, or set `noise_reduction` to wideband,
# the kind that the real one has.
# docs/real-machines.md sets it beside its figures. The model is independent of Tascam.
tapegraph: 1
name: Tascam 424
description: A four-track cassette recorder, at 1.875 or 3.75 ips
extends: parts/deck

params:
  noise_reduction: {from: encoder.system}
  decoder_trim:    {from: decoder.trim}
  speed: {from: parts/deck, default: 3.75 ips, min: 1.85 ips, max: 3.75 ips, help: "Tape speed: 1.875 or 3.75 ips"}

let:
  slow:    "= max(0, log2(3.75 ips / speed))"   # 1 at 1.875 ips
  flutter: "= 0.0627 % + 0.0172 % * slow"
  # The line-up, for each speed.
  bias_field:   "= 280 kA/m - 25 kA/m * slow"
  record_field: "= 202.1 kA/m + 6.7 kA/m * slow"
  presence:     "= 2.7 dB - 0.3 dB * slow"
  resonance:    "= 23.2 kHz - 6.4 kHz * slow"
  q:            "= 1.5 + 0.5 * slow"

nodes:
  record: {full_scale: $record_field, presence: $presence, peak: $resonance, q: $q, curve: cassette_2}
  tape:   {stock: type_2, gap: 3 um, spacing: 0.15 um, track: 0.6 mm, flux: 160 nWb/m}
  replay: {curve: cassette_2, eq.high: "= 35 us * 2^slow",
           gap: 1 um, length: 1.2 mm, rounding: 5 %, crosstalk: -50 dB}
  reels:  {capstan: 2.5 mm, roller: 13 mm, reel: 35 mm}
  encoder: {graph: parts/noise_reduction, side: encode}
  decoder: {graph: parts/noise_reduction, side: decode, system: $noise_reduction}

connect:
  - in -> encoder -> record
  - replay -> decoder -> blend.wet
