# The panel and the wiring of every deck. A machine extends this file, and gives its own numbers:
# see docs/machines.md. As it stands, it is a plain 7.5 ips recorder for ferric tape.
tapegraph: 1
name: Deck
description: A recorder on spatial tape, to be used whole or as its recording or its replay half

params:
  speed:  {default: 7.5 ips, min: 0.25 ips, max: 60 ips, coarse: true, help: Tape speed}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: record}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}
  half:   {default: both, choices: [both, record, replay], panel: false,
           help: "`record` ends with the flux on the tape, and `replay` starts from that"}

let:
  bias_field:  190 kA/m   # the peak of the bias in the record gap, with the knob at 0 dB
  head_wander: 0.02 um    # how much the tape's distance from the play head varies
  flutter:     0.05 %     # the capstan's peak speed error, over recording and replay together
  # Each half has its own speed errors, and they add up by their power.
  unsteadiness: "= wobble * (half.both ? 1 : sqrt(0.5))"

nodes:
  record: {graph: parts/record_amplifier, speed: $speed, drive: $drive, lowest: 20 Hz}
  tape:   {graph: parts/coating, speed: $speed, bias: "= bias_field * from_db(bias)",
           noise: $noise, print_through: $print_through}
  replay: {graph: parts/replay_amplifier, speed: $speed, drive: $drive, wander: "= head_wander * wobble"}
  blend:  {type: mix, amount: "= half.both ? mix : 1"}   # a half has no dry signal to offer
  reels:  {graph: parts/capstan_drive, speed: $speed, depth: "= flutter * unsteadiness",
           bypass: "= half.both && mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  by: half
  both:
    - in -> record -> tape -> replay -> blend.wet
    - in -> blend.dry
    - blend -> reels -> out
  record:
    - in -> record -> tape -> reels -> out
  replay:
    - in -> replay -> blend.wet
    - in -> blend.dry
    - blend -> reels -> out
