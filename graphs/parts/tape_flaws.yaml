tapegraph: 1
name: Tape flaws
description: Modulation noise, print-through and hiss
successor: parts/coating

params:
  speed:     {default: 7.5 ips}
  coating:   {default: 10 um}
  thickness: {default: 35 um, help: "The total tape thickness, including the backing"}
  hiss:      {default: -70 dB}
  noise:     {default: 1, help: Multiplies the hiss and the modulation noise}
  print_through: {default: 0, help: "Print-through echo: 1 is a stored reel, 0 is none"}

nodes:
  uneven: {type: modulation_noise, level: -58 dB, speed: $speed, amount: $noise}
  reel:   {type: print_through, level: -56 dB, speed: $speed, thickness: $thickness,
           amount: $print_through, bypass: "= print_through == 0"}
  # As with the signal, only the particles at the surface give treble.
  blank:     {type: gain, scale: 0}   # so that the hiss has as many channels as the tape
  particles: {type: hiss, level: $hiss, amount: $noise}
  depth:     {type: filter, order: 1, frequency: "= 1.1 * speed / (2 * pi * coating)"}

connect:
  - in -> uneven -> reel -> out
  - reel -> blank -> particles -> depth -> out
