# The transport of one Akai 4000D, which replayed while it recorded. Each depth is a measured line,
# divided by what the two heads make of it: 2 |sin(pi f 160 ms)|. Nothing is left at 6.2 Hz or its
# multiples, where a whole cycle fits between the heads.
tapegraph: 1
name: Belt drive
description: A transport with one motor, a belt and an idler, and 30 mm between its heads

params:
  speed:  {default: 7.5 ips}
  amount: {default: 1, help: Multiplies every speed error}

let:
  pace: "= speed / 7.5 ips"

nodes:
  roller:  {type: wow, rate: "= 2.7 Hz * pace", depth: "= 0.049 % * amount"}
  capstan: {type: flutter, rate: "= 7.8 Hz * pace", depth: "= 0.06 % * amount", second: 0.25}
  belt:    {type: flutter, rate: "= 9.2 Hz * pace", depth: "= 0.035 % * amount"}
  pulley:  {type: flutter, rate: "= 10.7 Hz * pace", depth: "= 0.025 % * amount"}
  idler:   {type: flutter, rate: 26.7 Hz, depth: "= 0.06 % * amount"}
  motor:   {type: flutter, rate: 28.3 Hz, depth: "= 0.045 % * amount"}
  drag:    {type: ou_drift, depth: "= 0.04 % * amount", time: 10 ms}
  reels:   {type: transport, distance: 30.54 mm, speed: $speed, range: 2.5 ms}

connect:
  - in -> reels -> out
  - roller -> reels.speed
  - capstan -> reels.speed
  - belt -> reels.speed
  - pulley -> reels.speed
  - idler -> reels.speed
  - motor -> reels.speed
  - drag -> reels.speed
