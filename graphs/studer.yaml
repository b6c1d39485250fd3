# A Studer A820: a studio recorder of the 1980s.
# docs/real-machines.md sets it beside its figures. The model is independent of Studer.
tapegraph: 1
name: Studer A820
description: A studio recorder, at 7.5, 15 or 30 ips, with SM900 or SM468 tape
extends: parts/deck

params:
  speed: {from: parts/deck, default: 15 ips, min: 7.4 ips, max: 30 ips, help: "Tape speed: 7.5, 15 or 30 ips"}
  stock: {default: sm900, choices: [sm900, sm468], help: The tape stock; sm900 has more headroom}

let:
  slow:    "= max(0, log2(15 ips / speed))"   # 1 at 7.5 ips
  fast:    "= max(0, log2(speed / 15 ips))"   # 1 at 30 ips
  flutter: "= 0.024 % + 0.0096 % * slow - 0.0031 % * fast"
  # The line-up, for each speed and stock.
  bias_field:   "= (stock.sm900 ? 115 kA/m : 92 kA/m) * (1 - 0.1 * slow - 0.015 * fast)"
  record_field: "= stock.sm900 ? 39.1 kA/m - 3.4 kA/m * slow - 3.6 kA/m * fast
                               : 41 kA/m - 3.6 kA/m * slow - 3.9 kA/m * fast"
  presence:     "= stock.sm900 ? -0.7 dB + 6.4 dB * slow + 2.5 dB * fast
                               : -2 dB + 5.7 dB * slow + 3.1 dB * fast"
  resonance:    "= stock.sm900 ? 26 kHz - 6.2 kHz * slow
                               : 26 kHz - 5.6 kHz * slow"
  q:            "= stock.sm900 ? 1.7 + 2.6 * slow - 0.6 * fast
                               : 1.3 + 2 * slow - 0.3 * fast"

nodes:
  record: {full_scale: $record_field, presence: $presence, peak: $resonance, q: $q}
  tape:   {stock: $stock, gap: 17.5 um, spacing: 0.2 um, track: 6.3 mm, flux: 320 nWb/m}
  replay: {gap: 3 um, length: 7 mm, rounding: 25 %, crosstalk: -60 dB}
  reels:  {capstan: 16 mm, roller: 40 mm, reel: 200 mm}
