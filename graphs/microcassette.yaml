# A pocket dictation recorder. The speeds are those of the format; all else is assumed, and not
# measured on a unit. It is lined up for speech, from 300 Hz to 4 kHz.
tapegraph: 1
name: Microcassette
description: A pocket dictation recorder, at 2.4 or 1.2 cm/s
extends: parts/deck

params:
  speed: {default: 2.4 cm/s, min: 1.2 cm/s, max: 2.4 cm/s, coarse: true, help: "Tape speed: 2.4 or 1.2 cm/s"}

let:
  slow:       "= log2(2.4 cm/s / speed)"   # 1 at 1.2 cm/s
  flutter:    "= 0.3 % + 0.15 % * slow"
  bias_field: 130 kA/m

nodes:
  record: {curve: flat, lowest: 250 Hz, full_scale: 66 kA/m, peak: "= 4.5 kHz - 1.3 kHz * slow", q: 0.9}
  tape:   {stock: type_1, thickness: 3 um, total_thickness: 9 um,
           gap: 2 um, spacing: 0.2 um, track: 0.6 mm, flux: 60 nWb/m}
  replay: {curve: cassette_1, eq.low: 0 us, eq.high: "= 150 us + 130 us * slow", gap: 1.2 um, length: 1 mm, crosstalk: -20 dB}
  reels:  {capstan: 1.6 mm, roller: 7 mm, reel: 18 mm, range: 6 ms}
