# A stock is a file of values for the last seven parameters; those in stocks/ are examples.
tapegraph: 1
name: Coating
description: A tape stock that passes the head, from the field in the record gap to the flux on replay

params:
  stock:   {default: ferric, choices: [ferric, sm468, sm900, type_1, type_2, type_4], defaults_in: stocks,
            help: "The tape stock, or the path of your own; type_1, type_2 and type_4 are cassette tapes"}
  speed:   {default: 7.5 ips}
  solver:  {default: branches, choices: [branches, reference], help: "The tape solver: reference simulates every coating layer, and branches is far faster"}
  bias:    {default: 180 kA/m, help: The peak bias field in the record gap}
  gap:     {default: 5 um, help: The record head's gap length}
  spacing: {default: 0.3 um, help: "The head-to-tape spacing, at both the record and play heads"}
  track:   {default: 2 mm, help: The track width; halving it adds 3 dB of hiss}
  flux:    {default: 185, help: "The tape flux that replays at reference level (-14 dBFS), in nWb/m RMS"}
  noise:   {default: 1, help: Multiplies the hiss and the modulation noise}
  print_through: {default: 0, help: "Print-through echo: 1 is a stored reel, 0 is none"}
  thickness:       {default: 10 um, min: 0.1 um, max: 150 um,
                    help: The thickness of the magnetic coating}
  total_thickness: {default: 35 um, min: 1 um, max: 500 um,
                    help: "With the backing; thicker tape has less print-through"}
  coercivity:      {default: 27 kA/m, min: 5 kA/m, max: 200 kA/m,
                    help: The field that flips the median particle}
  remanence:       {default: 111 kA/m, min: 1 kA/m, max: 1000 kA/m,
                    help: The magnetisation with every particle aligned}
  perpendicular:   {default: 0.8, min: 0, max: 2,
                    help: How much a particle feels of the field across the coating}
  hiss:            {default: -48.5 dB, min: -120 dB, max: -10 dB,
                    help: "The noise against 100 nWb/m, on a track of 1 mm at 7.5 ips"}
  unevenness:      {default: -52 dB, min: -120 dB, max: -10 dB,
                    help: "The modulation noise, against the signal"}

let:
  # The peak flux for a sample of 1.0, in Wb/m.
  full_flux:  "= flux * 1e-9 * sqrt(2) * from_db(14 dB)"
  # The peak fields in the gap that reach MOL, and SOL at 10 kHz. A short wave erases itself once it is
  # no longer than the stretch of tape over which the bias lets go. docs/levels.md has the method.
  release:   "= perpendicular * gap * bias / (pi * coercivity)"
  mol_field: "= 0.39 * bias"
  sol_field: "= bias / (0.65 + 4.6 * release * 10 kHz / speed)"

nodes:
  mol:    {type: meter, mode: peak, band: bass, reference: "= to_db(max(mol_field, 1 A/m))"}
  sol:    {type: meter, mode: peak, band: treble, reference: "= to_db(max(sol_field, 1 A/m))"}
  oxide:  {type: spatial_tape, solver: $solver, speed: $speed, bias: $bias, gap: $gap,
           spacing: $spacing, perpendicular: $perpendicular, thickness: $thickness, coercivity: $coercivity,
           remanence: $remanence, bandwidth: 20 kHz}
  down:   {type: resampler, to: 1x, bandwidth: 20 kHz}
  play:   {type: play_head, full_scale: "= full_flux / (4e-7 * pi * thickness)"}
  uneven: {type: modulation_noise, level: $unevenness, speed: $speed, amount: $noise}
  reel:   {type: print_through, level: -56 dB, speed: $speed, amount: $print_through,
           thickness: $total_thickness, bypass: "= print_through == 0"}
  # The more particles pass in a second, the more they average out. As with the signal, only those at
  # the surface give treble.
  particles: {type: hiss, amount: $noise, order: 1, bandwidth: "= 1.1 * speed / (2 * pi * thickness)",
              level: "= hiss - 17 dB - to_db(flux / 100) - to_db(track / 1 mm * speed / 7.5 ips) / 2"}

connect:
  - in -> oxide -> down -> play -> uneven -> reel -> particles -> out
  - in -> mol
  - in -> sol
