# One loop of tape runs through two decks. The first records, and the second plays, seconds later.
# The old layers come back in two ways. The second deck's output can be recorded again. And with the
# erase head turned down they stay on the tape, under the new one. A weak erase field wipes the
# surface of the coating first, where the treble is, so those layers grow dull as they fade.
tapegraph: 1
name: Sound on sound
description: A long loop through two decks, on which each layer only partly erases the last

params:
  time:     {default: 3 s, min: 0.1 s, max: 20 s, help: The duration of the loop at 7.5 ips}
  erase:    {default: 40 %, min: 5 %, max: 100 %, help: The fraction of the old layers erased on each pass}
  feedback: {default: 0.15, min: 0, max: 1,
             help: "How much of the second deck is recorded again. The layers grow once this is past 0.9 to 1 times `erase`"}
  speed:    {from: first}
  drive:    {from: first}
  bias:     {from: first}
  solver:   {from: first}
  oversampling: {from: first}
  noise:    {from: first}
  wobble:   {from: first}
  mix:      {from: parts/panel, default: 0.5, help: The share of the loop in the output}

nodes:
  first:   {graph: revox}
  loop:    {type: delay, distance: "= time * 7.5 ips", speed: $speed, glide: 300 ms, longest: 41 s}
  surface: {type: loss_filter, speed: $speed, spacing: 1 um, thickness: 0 um, gap: 0 um}
  kept:    {type: gain, scale: "= 1 - erase"}

  # The second deck has a capstan and a head of its own.
  capstan: {type: flutter, rate: "= speed / (pi * 9.1 mm)", depth: "= 0.03 % * wobble", second: 0.4}
  slack:   {type: ou_drift, depth: "= 0.03 % * wobble", time: 0.3 s}
  second:  {type: loss_filter, speed: $speed, spacing: 0.2 um, thickness: 0 um, gap: 2 um, taps: 31}
  again:   {type: gain, scale: $feedback}
  blend:   {type: mix, amount: $mix}

connect:
  - in -> first -> loop -> second -> blend.wet
  - loop -> surface -> kept -> loop
  - second -> again -> first
  - capstan -> loop.speed
  - slack -> loop.speed
  - in -> blend.dry
  - blend -> out
