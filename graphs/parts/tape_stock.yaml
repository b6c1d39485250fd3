# Each stock is the ferric oxide of Chowdhury's DAFx-19 paper, with its loop stretched to the stock's
# coercivity. The thicknesses are from RTM's and TDK's data sheets, but for that of `ferric`.
tapegraph: 1
name: Tape stock
description: A coating, from the field in the record gap to the flux at the tape's surface
successor: parts/coating

params:
  stock:  {default: ferric, choices: [ferric, sm468, sm900, type_2], help: The tape stock; type_2 is a cassette tape}
  speed:  {default: 7.5 ips}
  solver: {from: coating}
  full_scale: {default: 200 kA/m, help: The magnetisation that replays as 1.0}
  hiss:   {default: -70 dB}
  noise:  {default: 1}
  print_through: {default: 0}

let:
  coercivity: {by: stock, type_2: 48 kA/m, sm900: 30 kA/m, else: 27 kA/m}
  thickness:  {by: stock, ferric: 10 um, sm468: 14.5 um, sm900: 17.5 um, type_2: 5 um}
  backed:     {by: stock, ferric: 35 um, type_2: 17 um, else: 50 um}

nodes:
  coating: {type: hysteresis, solver: $solver, saturation: 350 kA/m, coercivity: $coercivity,
            shape: "= coercivity * 22 / 27", reversibility: 0.17, coupling: 0.0016}
  down:    {type: resampler, to: 1x, bandwidth: 20 kHz}
  play:    {type: play_head, full_scale: $full_scale}
  depth:   {type: loss_filter, speed: $speed, thickness: $thickness, spacing: 0 um, gap: 0 um,
            phase: minimum}
  flaws:   {graph: parts/tape_flaws, speed: $speed, coating: $thickness, thickness: $backed,
            hiss: $hiss, noise: $noise, print_through: $print_through}

connect:
  - in -> coating -> down -> play -> depth -> flaws -> out
