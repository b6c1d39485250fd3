# Its companion shows the first version of the format. Never update it.
tapegraph: 1
graph: graph.yaml
cases:
  - {name: noise, channels: 1, signal: {type: noise, duration: 0.05 s}, golden: golden.flac}
