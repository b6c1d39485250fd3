# An Echoplex EP-4: a loop of tape, with a record head that slides along it. The sustain knob feeds
# the play head back to the record head, so each repeat has been on the tape once more.
# Its speed, times and loop gain are from Zoelzer's "DAFX"; the rest is assumed.
# The model is independent of Maestro.
tapegraph: 1
name: Echoplex EP-4
description: A tape echo with a sliding record head, from 60 to 600 ms

params:
  speed:  {default: 8 ips, min: 6 ips, max: 10 ips, help: The real one has only 8 ips}
  drive:  {default: 0 dB, min: -40 dB, max: 40 dB, help: "Level onto the tape, taken back after it"}
  bias:   {default: 0 dB, min: -120 dB, max: 15 dB, help: Bias against its aligned value}
  solver:
    default: field
    choices: [field, rk2, rk4, nr4, nr8, stn, reference]
    help: How the hysteresis is solved
  oversampling:
    default: 700 kHz
    choices: [700 kHz, 1x, 2x, 4x, 8x, 16x, 32x, 64x, 128x]
    help: The sample rate on the tape; 700 kHz is 16x at 44.1 or 48 kHz
  noise:  {default: 1, min: 0, max: 10, help: "Noise: 1 is the real machine, 0 is none"}
  wobble: {default: 1, min: 0, max: 4, help: "Wow and flutter: 1 is the real machine, 0 is none"}
  mix:    {default: 0.4, min: 0, max: 1, help: The share of the echoes in the output}
  time:   {default: 300 ms, min: 60 ms, max: 600 ms, help: "The echo's time at 8 ips; it slides the record head"}
  feedback: {default: 0.4, min: 0, max: 2, help: "The sustain knob: the gain around the loop; past 1 it oscillates"}

let:
  distance: "= time * 8 ips"   # 12 to 122 mm
  presence: 0 dB
  treble: 1 dB                 # less than the head loses, so each repeat is duller
  hiss: -66 dB

nodes:
  record: {graph: parts/record_side, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: nab, lowest: 60 Hz, presence: $presence, treble: $treble, full_scale: 162 kA/m,
           bias: "= 90 kA/m * from_db(bias)", bias_frequency: 55 kHz}
  tape:   {graph: parts/tape_stock, stock: ferric, speed: $speed, solver: $solver,
           full_scale: 374.9 kA/m, hiss: $hiss, noise: $noise}

  # Both heads are on one loop, so the flutter that is heard depends on where the record head is.
  capstan: {type: flutter, rate: "= speed / (pi * 8 mm)", depth: "= 0.06 % * wobble", second: 0.4}
  roller:  {type: wow, rate: "= speed / (pi * 25 mm)", depth: "= 0.06 % * wobble"}
  drag:    {type: ou_drift, depth: "= 0.04 % * wobble", time: 30 ms}
  reels:   {type: transport, distance: $distance, speed: $speed, range: 6 ms}

  replay: {graph: parts/replay_side, speed: $speed, drive: $drive, curve: nab,
           gap: 6 um, spacing: 1.5 um, length: 6 mm, rounding: 20 %, crosstalk: -120 dB}
  travel: {type: delay, time: "= distance / speed", glide: 120 ms}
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
