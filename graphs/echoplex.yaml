# An Echoplex EP-4: a loop of tape, with a record head that slides along it. The sustain knob feeds
# the play head back to the record head, so each repeat has been on the tape once more.
# Its speed, times and loop gain are from Zoelzer's "DAFX"; the rest is assumed.
# The model is independent of Maestro.
tapegraph: 1
name: Echoplex EP-4
description: A tape echo with a sliding record head, from 60 to 600 ms

params:
  speed:  {default: 8 ips, min: 6 ips, max: 10 ips, help: Tape speed; the real machine runs only at 8 ips}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: tc260}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel, default: 0.4, help: The share of the echoes in the output}
  time:   {default: 300 ms, min: 60 ms, max: 600 ms, help: "The echo's time at 8 ips; it slides the record head"}
  feedback: {default: 0.4, min: 0, max: 2, help: "The sustain knob: the gain around the loop. It oscillates from about 0.95"}

let:
  distance: "= time * 8 ips"   # 12 to 122 mm
  presence: 0 dB
  treble: 1 dB                 # less than the head loses, so each repeat is duller
  hiss: -66 dB

nodes:
  record: {graph: parts/record_side, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: nab, lowest: 60 Hz, presence: $presence, treble: $treble, full_scale: 162 kA/m,
           bias: "= 90 kA/m * from_db(bias)", bias_frequency: 55 kHz, mol.reference: -4 dB}
  tape:   {graph: parts/tape_stock, stock: ferric, speed: $speed, solver: $solver,
           full_scale: 374.9 kA/m, hiss: $hiss, noise: $noise}

  # Both heads are on one loop, so the flutter that is heard depends on where the record head is.
  capstan: {type: flutter, rate: "= speed / (pi * 8 mm)", depth: "= 0.06 % * wobble", second: 0.4}
  roller:  {type: wow, rate: "= speed / (pi * 25 mm)", depth: "= 0.06 % * wobble"}
  drag:    {type: ou_drift, depth: "= 0.04 % * wobble", time: 30 ms}
  reels:   {type: transport, distance: $distance, speed: $speed, range: 6 ms}

  replay: {graph: parts/replay_side, speed: $speed, drive: $drive, curve: nab,
           gap: 6 um, spacing: 1.5 um, length: 6 mm, rounding: 20 %, crosstalk: -120 dB}
  travel: {type: delay, distance: $distance, speed: $speed, glide: 120 ms}
  sustain: {type: gain, scale: $feedback}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> reels -> replay -> travel -> blend.wet
  - travel -> sustain -> record
  - capstan -> reels.speed
  - roller -> reels.speed
  - drag -> reels.speed
  - in -> blend.dry
  - blend -> out
