# Each wheel that the tape touches turns a little out of true, once for each circumference of tape.
# So the rates follow from the speed and the diameters. The shares of the parts are a guess.
tapegraph: 1
name: Capstan drive
description: A transport with a capstan, a pinch roller and a reel

params:
  speed:   {default: 7.5 ips}
  depth:   {default: 0.05 %, help: The peak speed error that the capstan makes}
  capstan: {default: 9 mm, help: The capstan's diameter}
  roller:  {default: 30 mm}
  reel:    {default: 120 mm}
  range:   {default: 2 ms}

nodes:
  shaft: {type: flutter, rate: "= speed / (pi * capstan)", depth: $depth, second: 0.4}
  pinch: {type: flutter, rate: "= speed / (pi * roller)", depth: "= 0.7 * depth", second: 0.3,
          phase: 180 deg}
  spool: {type: wow, rate: "= speed / (pi * reel)", depth: "= 0.4 * depth"}
  drag:  {type: ou_drift, depth: "= 0.25 * depth", time: 5 ms}
  reels: {type: transport, range: $range}

connect:
  - in -> reels -> out
  - shaft -> reels.speed
  - pinch -> reels.speed
  - spool -> reels.speed
  - drag -> reels.speed
