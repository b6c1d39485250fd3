# A signal moves a parameter past its range, so that `show` and `render` print all their keys.
tapegraph: 1
nodes:
  wave: {type: lfo, rate: 10 Hz}
  blend: {type: mix, amount: "= 2 * @wave"}
connect: [in -> blend.wet, in -> blend.dry, blend -> out]
