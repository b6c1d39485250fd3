# The node of module.cpp, with each parameter typed in a unit of its dimension.
tapegraph: 1
nodes:
  a: {type: sampler, ratio: 80 %, level: -3 dB, frequency: 2 kHz, time: 2 ms, length: 3 um,
      speed: 19 cm/s, field: 340 Oe, current: 0.02 A, voltage: 500 mV, angle: 1 rad, count: 3,
      noisy: on, share: half, weights: [[1, 0.5], [0, 0.9]]}
  b: {type: sampler, frequency: 0.5x}
  wobble: {type: wow}
  head: {type: record_head}
connect:
  - in -> a -> b -> out
  - wobble -> a.control
  - in -> head -> a.field
