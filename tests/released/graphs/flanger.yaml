# Flanging as it was first done: two decks play the same take, and a thumb on one reel's flange
# makes it fall behind and catch up. Because both are on tape, it can get ahead as well, and the
# comb sweeps up through infinity and back: through zero.
tapegraph: 1
name: Two-deck flanger
description: Two decks summed, one sweeping ahead of the other and behind it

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
  rate:   {default: 0.15 Hz, min: 0.02 Hz, max: 5 Hz, help: Sweeps a second}
  sweep:  {default: 2 ms, min: 0 ms, max: 5 ms, help: How far the second deck gets ahead and behind}
  invert: {default: false, help: "Subtract the second deck, so that the two cancel at zero"}

nodes:
  first: &deck
    graph: tc260
    speed: $speed
    drive: $drive
    bias: $bias
    solver: $solver
    oversampling: $oversampling
    noise: $noise
    wobble: $wobble
  second: {<<: *deck, detune: 7 %}

  # A swing of `sweep` at `rate` needs this peak speed error. The range leaves room for both to be
  # turned while the tape runs.
  thumb:  {type: wow, rate: $rate, depth: "= 2 * pi * rate * sweep"}
  flange: {type: transport, range: 10 ms, centring: 0.002 Hz}
  sign:   {type: gain, scale: "= invert ? -1 : 1"}
  both:   {type: mix, amount: 0.5}
  blend:  {type: mix, amount: $mix}

connect:
  - in -> first -> both.dry
  - in -> second -> flange -> sign -> both.wet
  - thumb -> flange.speed
  - both -> blend.wet
  - in -> blend.dry
  - blend -> out
