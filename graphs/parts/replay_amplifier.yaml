# The coating has already lost what its thickness and its spacing take. The gap's loss is smooth, so a
# short filter does for it.
tapegraph: 1
name: Replay amplifier
description: The play head's gap, contact, contour and crosstalk, and replay equalisation

params:
  speed:     {default: 7.5 ips}
  drive:     {default: 0 dB, help: "The record drive, which the output gain undoes"}
  curve:     {default: nab, choices: [nab, iec, aes, cassette_1, cassette_2, flat]}
  gap:       {default: 3 um}
  wander:    {default: 0 um, help: The standard deviation of the head-to-tape spacing}
  length:    {default: 6 mm, help: "The play head's length along the tape, which sets the head bump"}
  rounding:  {default: 10 %, help: "The radius of the head's edges, relative to its length"}
  crosstalk: {default: -60 dB}
  level:     {default: 0 dB, role: replay_gain, help: The gain trimmer; it moves the signal and the hiss alike}

nodes:
  loss:    {type: loss_filter, speed: $speed, gap: $gap, spacing: 0 um, thickness: 0 um, taps: 31}
  contact: {type: head_contact, speed: $speed, wander: $wander, bypass: "= wander == 0"}
  contour: {type: head_bump, speed: $speed, length: $length, rounding: $rounding, peaks: 4}
  leak:    {type: crosstalk, level: $crosstalk}
  eq:      {type: tape_eq, side: replay, curve: $curve, speed: $speed}
  makeup:  {type: gain, gain: "= level - drive"}

connect:
  - in -> loss -> contact -> contour -> leak -> eq -> makeup -> out
