# What use does to a tape and its head: flaws in the coating lift the tape for a moment, and dirt
# keeps it away all the time. Both take the treble first.
tapegraph: 1
name: Wear
description: Dropouts and dirt, to follow a replay amplifier

params:
  speed:  {default: 7.5 ips, min: 0.25 ips, max: 60 ips, help: Tape speed}
  amount: {default: 1, min: 0, max: 4, help: 0 is an undamaged tape in a clean deck}

nodes:
  flaws: {type: dropouts, speed: $speed, rate: "= 1.5 Hz * amount", lift: "= 2 um * amount", length: 3 mm}
  dirt:  {type: loss_filter, speed: $speed, spacing: "= 0.2 um * amount", thickness: 0 um, gap: 0 um}

connect:
  - in -> flaws -> dirt -> out
