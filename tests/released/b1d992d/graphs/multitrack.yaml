# Eight tracks on one-inch tape, mixed down to two. They share one transport, and each head hears a
# little of its neighbours. Give `drive` or `bias` a list of eight, and each track has its own.
tapegraph: 1
name: Eight-track
description: Eight tracks with crosstalk between neighbours, mixed down to two
channels: 8

params:
  speed:  {from: deck}
  stock:  {from: deck}
  drive:  {from: deck}
  bias:   {from: deck}
  solver: {from: deck}
  oversampling: {from: deck}
  noise:  {from: deck}
  wobble: {from: deck}
  mix:    {from: deck}
  crosstalk: {from: crosstalk.level, default: -50 dB, max: -20 dB,
              help: Crosstalk from each adjacent track in the treble; 12 dB more in the low bass}
  level_1: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 1}
  level_2: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 2}
  level_3: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 3}
  level_4: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 4}
  level_5: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 5}
  level_6: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 6}
  level_7: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 7}
  level_8: {from: parts/mixdown.level, default: -6 dB, help: The fader of track 8}
  pan_1:   {from: parts/mixdown.pan, default: 0, help: "The pan of track 1: -1 is left and 1 right"}
  pan_2:   {from: parts/mixdown.pan, default: 0, help: "The pan of track 2: -1 is left and 1 right"}
  pan_3:   {from: parts/mixdown.pan, default: -0.5, help: "The pan of track 3: -1 is left and 1 right"}
  pan_4:   {from: parts/mixdown.pan, default: 0.5, help: "The pan of track 4: -1 is left and 1 right"}
  pan_5:   {from: parts/mixdown.pan, default: -0.8, help: "The pan of track 5: -1 is left and 1 right"}
  pan_6:   {from: parts/mixdown.pan, default: 0.8, help: "The pan of track 6: -1 is left and 1 right"}
  pan_7:   {from: parts/mixdown.pan, default: -0.25, help: "The pan of track 7: -1 is left and 1 right"}
  pan_8:   {from: parts/mixdown.pan, default: 0.25, help: "The pan of track 8: -1 is left and 1 right"}

nodes:
  deck: {graph: studer, tape.track: 1.8 mm, replay.crosstalk: $crosstalk, replay.leak.bass: 12 dB}
  desk:
    graph: parts/mixdown
    level: [$level_1, $level_2, $level_3, $level_4, $level_5, $level_6, $level_7, $level_8]
    pan:   [$pan_1, $pan_2, $pan_3, $pan_4, $pan_5, $pan_6, $pan_7, $pan_8]

connect:
  - in -> deck -> desk -> out
