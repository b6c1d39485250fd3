# The TC-260 with noise reduction. It needs the compander module.
tapegraph: 1
name: TC-260 with noise reduction
params:
  noise: {default: 1, min: 0, max: 10, help: "Hiss on the tape: 1 is the real machine"}
nodes:
  encode: {type: compander, side: encode}
  deck:   {graph: tc260, noise: $noise}
  decode: {type: compander, side: decode}
connect:
  - in -> encode -> deck -> decode -> out
