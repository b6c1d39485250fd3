tapegraph: 1
nodes:
  level: {type: gain, gain: -3 dB}
  dull: {type: filter, frequency: 3 kHz}
connect: in -> level -> dull -> out
