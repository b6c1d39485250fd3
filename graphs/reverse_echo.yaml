# The tape is turned over, copied through an echo, and turned over again. So the music plays forward,
# and its echoes swell up before it.
tapegraph: 1
name: Reverse echo
description: Tape echoes that come before the sound

params:
  swell:    {from: copy.tail, default: 2 s, max: 30 s, help: The time for the echoes before the first sound; the output is longer by it}
  speed:    {from: echo}
  mode:     {from: echo}
  feedback: {from: echo, default: 0.6}
  drive:    {from: echo}
  bias:     {from: echo}
  solver:   {from: echo}
  oversampling: {from: echo}
  noise:    {from: echo}
  wobble:   {from: echo}
  mix:      {from: echo, default: 0.5}

nodes:
  original: {type: reel, direction: backward}
  echo:     {graph: space_echo}
  copy:     {type: reel, direction: backward}

connect:
  - in -> original -> echo -> copy -> out
