tapegraph: 1
name: Replay side
description: The play head's losses, contour and crosstalk, and the replay amplifier
successor: parts/replay_amplifier

params:
  speed:     {default: 7.5 ips}
  drive:     {default: 0 dB, help: "The record drive, which the output gain undoes"}
  curve:     {default: nab, choices: [nab, iec, aes, cassette_1, cassette_2, flat]}
  gap:       {default: 3 um}
  spacing:   {default: 0.3 um}
  length:    {default: 6 mm, help: "The play head's length along the tape, which sets the head bump"}
  rounding:  {default: 10 %, help: "The radius of the head's edges, relative to its length"}
  crosstalk: {default: -60 dB}

nodes:
  loss:    {type: loss_filter, speed: $speed, gap: $gap, spacing: $spacing, thickness: 0 um,
            phase: minimum}
  contour: {type: head_bump, speed: $speed, length: $length, rounding: $rounding}
  bump:    {type: head_bump, gain: 0 dB}   # for presets
  leak:    {type: crosstalk, level: $crosstalk}
  eq:      {type: tape_eq, side: replay, curve: $curve, speed: $speed}
  makeup:  {type: gain, gain: "= -drive"}

connect:
  - in -> loss -> contour -> bump -> leak -> eq -> makeup -> out
