# A copy of a copy. Every pass adds its own hiss, flutter and distortion, and the head bump and the
# treble loss pile up. All the decks are one sub-graph, and one panel moves them together.
tapegraph: 1
name: Generations
description: A copy of a copy, up to six deep

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {default: 0 dB, min: -40 dB, max: 40 dB, help: "Level onto the tape, taken back after it"}
  bias:   {default: 0 dB, min: -120 dB, max: 20 dB, help: Bias against its aligned value}
  solver:
    default: field
    choices: [field, rk2, rk4, nr4, nr8, stn, reference]
    help: How the hysteresis is solved
  oversampling:
    default: 700 kHz
    choices: [700 kHz, 1x, 2x, 4x, 8x, 16x, 32x, 64x, 128x]
    help: The sample rate on the tape; 700 kHz is 16x at 44.1 or 48 kHz
  noise:  {default: 1, min: 0, max: 10, help: "Hiss: 1 is the real machine, 0 is none"}
  wobble: {default: 1, min: 0, max: 4, help: "Wow and flutter: 1 is the real machine, 0 is none"}
  mix:    {default: 1, min: 0, max: 1, help: The share of the output that has been on tape}
  copies: {default: 4, min: 1, max: 6, help: How many times the music has been on tape}

nodes:
  master: &deck
    graph: tc260
    speed: $speed
    drive: $drive
    bias: $bias
    solver: $solver
    oversampling: $oversampling
    noise: $noise
    wobble: $wobble
  copy_2: {<<: *deck, detune: 7 %, bypass: "= copies < 2"}
  copy_3: {<<: *deck, detune: -11 %, bypass: "= copies < 3"}
  copy_4: {<<: *deck, detune: 17 %, bypass: "= copies < 4"}
  copy_5: {<<: *deck, detune: -5 %, bypass: "= copies < 5"}
  copy_6: {<<: *deck, detune: 23 %, bypass: "= copies < 6"}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> master -> copy_2 -> copy_3 -> copy_4 -> copy_5 -> copy_6 -> blend.wet
  - in -> blend.dry
  - blend -> out
