# Tape on the treble only. The bass goes around the deck, so it stays clean and in tune, and does
# not push the treble into saturation. The compiler delays it by the deck's latency.
tapegraph: 1
name: Multiband tape
description: Tape on the treble, with the bass left clean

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
  crossover: {default: 800 Hz, min: 100 Hz, max: 8000 Hz, help: Only what is above this goes onto tape}

nodes:
  split: {type: crossover, frequency: $crossover}
  # The mix is taken inside the band: a crossover turns the phase, so a dry wire around it would comb.
  deck:
    graph: tc260
    speed: $speed
    drive: $drive
    bias: $bias
    solver: $solver
    oversampling: $oversampling
    noise: $noise
    wobble: $wobble
    mix: $mix

connect:
  - in -> split
  - split.low -> out
  - split.high -> deck -> out
