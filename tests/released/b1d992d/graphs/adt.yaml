# Artificial double tracking. A second recorder replays the take a moment late, while a hand rocks the
# oscillator that drives its motor. The copy is never quite in time or in tune, as a second take is not.
tapegraph: 1
name: Double tracking
description: The take, and a copy from a second recorder whose speed wanders

params:
  time:   {default: 40 ms, min: 10 ms, max: 150 ms, help: The mean delay of the copy}
  depth:  {default: 4 %, min: 0 %, max: 20 %, help: The peak speed deviation of the second recorder}
  rate:   {default: 1.5 Hz, min: 0.1 Hz, max: 8 Hz, help: The rate of the random speed changes}
  speed:  {from: deck}
  drive:  {from: deck}
  bias:   {from: deck}
  solver: {from: deck}
  oversampling: {from: deck}
  noise:  {from: deck}
  wobble: {from: deck}
  mix:    {from: parts/panel, default: 0.5, help: The share of the copy in the output}

nodes:
  deck:  {graph: studer}
  hand:  {type: lfo, shape: random, rate: $rate, edge: "= 1 / rate", depth: $depth}
  heads: {type: delay, time: $time, longest: 200 ms}
  blend: {type: mix, amount: $mix}

connect:
  - in -> deck -> heads -> blend.wet
  - hand -> heads.speed
  - in -> blend.dry
  - blend -> out
