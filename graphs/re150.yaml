# A Roland RE-150, a sibling of the RE-201: space_echo, with the measured response of one pass.
# `tapegraph tune` made the values below, from tests/suites/re150.yaml. The heads' places, the
# distortion and the noise are still assumed. The model is independent of Roland.
tapegraph: 1
name: RE-150 echo
description: A three-head tape echo with the response of a measured Roland RE-150
extends: space_echo

nodes:
  record: {lowest: 20 Hz, presence: -3.67 dB, peak: 11.82 kHz}
  tape:   {gap: 4 um, spacing: 0.15 um, flux: 153.9 nWb/m}
  bass_cut: {type: filter, mode: highpass, frequency: 142.4 Hz, q: 0.7303}
  replay: {gap: 12.72 um}

connect:
  - flaws -> bass_cut -> replay
