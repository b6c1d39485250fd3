# What deck.lv2 was exported from.
tapegraph: 1
name: A user's deck
params:
  drive: {from: deck}
  stock: {from: deck}
nodes:
  deck: {graph: cassette}
connect: in -> deck -> out
