tapegraph: 1
nodes:
  head: {type: record_head}
  tape: {type: euler, saturation: 300 kA/m}
  play: {type: play_head, full_scale: 1000 kA/m}
connect: in -> head -> tape -> play -> out
