# A machine takes one of these with `drive: {from: parts/panel}`, and passes it on as `$drive`.
tapegraph: 1
name: Standard panel
description: The definitions of the controls that most machines have

params:
  drive:  {default: 0 dB, min: -40 dB, max: 40 dB, help: "Record level: gain before the tape, undone after it"}
  bias:   {default: 0 dB, min: -120 dB, max: 15 dB, help: "Bias level, relative to the calibrated setting"}
  noise:  {default: 1, min: 0, max: 10, help: "Noise: 1 is the real machine, 0 is none"}
  wobble: {default: 1, min: 0, max: 4, help: "Wow, flutter and other unsteadiness: 1 is the real machine, 0 is none"}
  mix:    {default: 1, min: 0, max: 1, help: "Dry/wet mix: 1 is all tape. A partial mix can comb-filter, and the wow sweeps the comb"}
  print_through: {default: 0, min: 0, max: 30, help: "Print-through echo: 1 is a stored reel, 0 a fresh recording"}
  oversampling:   # for a fast bias on one point of tape; parts/record_amplifier has that for spatial tape
    default: 1000 kHz
    choices: [1000 kHz, 700 kHz, 1x, 2x, 4x, 8x, 16x, 32x, 64x, 128x]
    help: The sample rate on the tape; 1000 kHz is 32x at 44.1 or 48 kHz

connect: in -> out
