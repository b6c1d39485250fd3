# A mastering deck whose tape really passes the head: see docs/spatial-tape.md. Nothing here imitates
# what bias does. The dead zone, the peak of treble and the loss past it all come from `tape`.
# The tape has the coating and the noise of SM900, and the transport is that of studer_a820.
tapegraph: 1
name: Studio deck on spatial tape
description: A 15 ips mastering deck with IEC equalisation, whose bias control acts as a real one does
successor: studer

params:
  speed:  {default: 15 ips, min: 7.4 ips, max: 30 ips, help: "Tape speed: 7.5, 15 or 30 ips"}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: hysteresis, help: "Here, reference simulates four times as many coating layers; all other choices are identical"}
  oversampling:
    default: 176 kHz
    choices: [176 kHz, 700 kHz, 1x, 2x, 4x, 8x, 16x, 32x]
    help: The sample rate on the tape; 176 kHz is 4x at 44.1 or 48 kHz
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}

let:
  # What the speed switch changes. The trimmers were set with `tapegraph align`.
  slow:     "= max(0, log2(15 ips / speed))"   # 1 at 7.5 ips
  fast:     "= max(0, log2(speed / 15 ips))"   # 1 at 30 ips
  presence: "= 0.2 dB - 1.4 dB * slow - 2.2 dB * fast"
  treble:   "= 0.05 dB + 1.15 dB * slow - 1.25 dB * fast"
  level:    "= 0.65 dB * slow + 0.16 dB * fast"
  hiss:     "= -75.5 dB - 0.4 dB * slow - 7.3 dB * fast"
  flutter:  "= 0.024 % + 0.0096 % * slow - 0.0031 % * fast"
  sol_field: "= 290 kA/m * (speed / 15 ips)^0.5"   # the peak of 10 kHz that reaches SOL

nodes:
  # The bias swings many times while a point passes the gap. So the tape is told its peak, and no
  # oscillator runs.
  record: {graph: parts/record_side, speed: $speed, drive: $drive, oversampling: $oversampling,
           curve: iec, lowest: 5 Hz, presence: $presence, treble: $treble, full_scale: 105 kA/m,
           bias_frequency: 1 kHz, oscillator.bypass: true}
  tape:   {type: spatial_tape, speed: $speed, bias: "= 235 kA/m * from_db(bias)",
           gap: 5 um, spacing: 0.2 um, thickness: 17.5 um, coercivity: 30 kA/m, remanence: 123 kA/m,
           depths: "= solver.reference ? 1024 : 256"}
  sol:    {type: meter, mode: peak, band: treble, reference: "= to_db(sol_field)"}
  down:   {type: resampler, to: 1x, bandwidth: 20 kHz}
  play:   {type: play_head, full_scale: "= 79.42 kA/m / from_db(level)"}
  flaws:  {graph: parts/tape_flaws, speed: $speed, coating: 17.5 um, thickness: 50 um,
           hiss: $hiss, noise: $noise, print_through: $print_through}
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * wobble",
           capstan: 16 mm, roller: 40 mm, reel: 200 mm}
  replay: {graph: parts/replay_side, speed: $speed, drive: $drive, curve: iec,
           gap: 3 um, spacing: 0 um, length: 12 mm, rounding: 22 %, crosstalk: -60 dB}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> down -> play -> flaws -> reels -> replay -> blend.wet
  - record -> sol
  - in -> blend.dry
  - blend -> out
