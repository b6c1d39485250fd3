# An Akai 4000D: a three-head home recorder of about 1970, with one motor and a belt. It is fitted to
# recordings of one unit at 7.5 ips, from Mikkonen and others, "Neural Modeling of Magnetic Tape
# Recorders". That unit replayed while it recorded, and so does the model: see the transport.
# This is an earlier model; for new work, use `akai`. It is independent of Akai.
tapegraph: 1
name: Akai 4000D
description: A three-head home recorder, at 3.75 or 7.5 ips, fitted to a measured unit
successor: akai

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: parts/panel}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}

let:
  pace: "= speed / 7.5 ips"
  presence: "= 0.2 dB - 0.5 dB * log2(1 / pace)"
  treble:   "= 0.3 dB + 3.7 dB * log2(1 / pace)"
  level:    "= 0.77 dB * log2(1 / pace)"
  hiss:     "= -70.9 dB - to_db(pace) / 2"

nodes:
  record: {graph: parts/record_side, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: nab, lowest: 48 Hz, presence: $presence, treble: $treble, full_scale: 98.9 kA/m,
           bias: "= 89 kA/m * from_db(bias)", bias_frequency: 100 kHz}
  tape:   {graph: parts/tape_stock, stock: ferric, speed: $speed, solver: $solver,
           full_scale: "= 249.6 kA/m / from_db(level)", hiss: $hiss, noise: $noise, print_through: $print_through}

  # Each depth is a measured line, divided by what the two heads make of it: 2 |sin(pi f 160 ms)|.
  # Nothing is left at 6.2 Hz or its multiples, where a whole cycle fits between the heads.
  roller:  {type: wow, rate: "= 2.7 Hz * pace", depth: "= 0.049 % * wobble"}
  capstan: {type: flutter, rate: "= 7.8 Hz * pace", depth: "= 0.06 % * wobble", second: 0.25}
  belt:    {type: flutter, rate: "= 9.2 Hz * pace", depth: "= 0.035 % * wobble"}
  pulley:  {type: flutter, rate: "= 10.7 Hz * pace", depth: "= 0.025 % * wobble"}
  idler:   {type: flutter, rate: 26.7 Hz, depth: "= 0.06 % * wobble"}
  motor:   {type: flutter, rate: 28.3 Hz, depth: "= 0.045 % * wobble"}
  drag:    {type: ou_drift, depth: "= 0.04 % * wobble", time: 10 ms}
  reels:   {type: transport, distance: 30.54 mm, speed: $speed, range: 2.5 ms}

  replay: {graph: parts/replay_side, speed: $speed, drive: $drive, curve: nab,
           gap: 3 um, spacing: 0.5 um, length: 3.2 mm, rounding: 0 %, crosstalk: -50 dB}

  # Most of the measured noise is in the bass, and comes from the amplifier.
  mains:   {type: hum, frequency: 50 Hz, level: -72 dB, harmonics: 2, slope: 0 dB, amount: $noise}
  blank:   {type: gain, scale: 0}   # so that the noise has as many channels as the tape
  flicker: {type: hiss, level: -37 dB, amount: $noise}
  rumble:  {type: filter, order: 1, frequency: 60 Hz}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> reels -> replay -> blend.wet
  - in -> blend.dry
  - blend -> out
  - mains -> blend.wet
  - replay -> blank -> flicker -> rumble -> blend.wet
  - roller -> reels.speed
  - capstan -> reels.speed
  - belt -> reels.speed
  - pulley -> reels.speed
  - idler -> reels.speed
  - motor -> reels.speed
  - drag -> reels.speed
