# Tape's three best-known traits, each from one textbook formula, as in "Analogue Tape Simulation in
# MATLAB" (University of Sydney, DESC9115, 2020). It is cheap and has no physics: set it beside
# tc260 to hear what the physics adds. That report's three examples are the presets.
tapegraph: 1
name: Arctangent tape
description: A peak filter, an arctangent and a vibrato

params:
  bump_frequency: {default: 60 Hz, min: 20 Hz, max: 500 Hz, help: The centre of the head bump}
  bump_bandwidth: {default: 60 Hz, min: 5 Hz, max: 500 Hz, help: The bandwidth of the head bump}
  bump_gain:      {default: 8 dB, min: -24 dB, max: 24 dB, help: The gain of the head bump}
  saturation:     {default: 5, min: 0.1, max: 20, help: The gain into the arctangent}
  sweep:          {default: 5 ms, min: 0 ms, max: 20 ms, help: The vibrato's delay swings from 0 to twice this}
  rate:           {default: 0.5 Hz, min: 0 Hz, max: 30 Hz, help: The vibrato rate}
  oversampling:   {default: 1x, choices: [1x, 2x, 4x, 8x, 16x], help: Oversampling around the arctangent; the original model uses none}

nodes:
  bump:    {type: head_bump, frequency: $bump_frequency, bandwidth: $bump_bandwidth, gain: $bump_gain}
  vu:      {type: meter}
  up:      {type: resampler, to: $oversampling}
  curve:   {type: saturator, drive: $saturation}
  down:    {type: resampler, to: 1x}
  sine:    {type: wow, rate: $rate, depth: 100 %, phase: -90 deg}
  vibrato: {type: delay, time: $sweep, longest: 41 ms}

connect:
  - in -> bump -> up -> curve -> down -> vibrato -> out
  - bump -> vu
  - sine -> vibrato.modulation
