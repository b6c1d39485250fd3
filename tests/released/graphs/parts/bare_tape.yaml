tapegraph: 1
name: Bare tape
description: The paper's biased tape at 16x, with no equalisation, losses or transport

nodes:
  up:   {type: resampler, to: 16x}
  bias: {type: bias_oscillator}
  head: {type: record_head}
  tape: {type: hysteresis}
  down: {type: resampler, to: 1x}
  play: {type: play_head}

connect:
  - in -> up -> head -> tape -> down -> play -> out
  - bias -> head.bias
