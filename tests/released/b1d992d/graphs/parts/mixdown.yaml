# Give `level` and `pan` a list, with a value for each channel. All of them can move.
tapegraph: 1
name: Mix-down
description: Mixes any number of channels down to two, at constant power

params:
  level: {default: 0 dB, min: -120 dB, max: 24 dB, help: The fader}
  pan:   {default: 0, min: -1, max: 1, help: "-1 is left and 1 right; in the middle each side gets -3 dB"}

nodes:
  to_left:  {type: gain, gain: $level, scale: "= sin(pi / 4 * (1 - pan))"}
  to_right: {type: gain, gain: $level, scale: "= sin(pi / 4 * (1 + pan))"}
  left:     {type: channels, mode: sum}
  right:    {type: channels, mode: sum}
  pair:     {type: channels, mode: merge}

connect:
  - in -> to_left -> left -> pair -> out
  - in -> to_right -> right -> pair.rest
