# A Sony TC-260: a home reel-to-reel recorder of 1965, for quarter-inch tape.
#
# Read it from the top and you follow the sound: through the record amplifier, onto the tape, past
# the capstan, and off again. The chain is figure 7 of Jatin Chowdhury's "Real-time Physical
# Modelling for Analog Tape Machines" (DAFx-19), with a real coating and spacing and the
# equalisation that goes with them. The model is independent of Sony.
tapegraph: 1
name: Sony TC-260
description: A 1965 home reel-to-reel recorder, at 3.75 or 7.5 ips, with NAB equalisation

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel, max: 20 dB}
  solver: {from: tape}
  oversampling:
    default: 700 kHz
    choices: [700 kHz, 1x, 2x, 4x, 8x, 16x, 32x, 64x, 128x]
    help: The sample rate on the tape; 700 kHz is 16x at 44.1 or 48 kHz
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  detune: {default: 0 %, min: -25 %, max: 25 %, help: Shifts the rates of the wow and flutter; no two decks are alike}

let:
  pace: "= speed / 7.5 ips"   # whatever the tape drives turns this much faster or slower
  spin: "= 1 + detune"
  play_gap: 2.5 um

nodes:
  # 1. The record amplifier. A capacitor keeps DC off the head. NAB asks for more flux below 50 Hz.
  #    It also asks for less in the treble, but the coating sees to that (step 5), so `high` is 0.
  #    Two shelves make up what replay will lose beyond the standard.
  level:     {type: gain, gain: $drive}
  coupling:  {type: filter, mode: highpass, order: 1, frequency: 4 Hz}
  record_eq: {type: tape_eq, side: record, curve: nab, speed: $speed, high: 0 us}
  presence:  {type: filter, mode: high_shelf, order: 1, frequency: "= 450 Hz * pace", gain: 1.3 dB}
  treble:    {type: filter, mode: high_shelf, order: 1, frequency: 10 kHz, gain: "= 1.7 dB / pace^1.7"}
  #    The meters show the record level, and how near the bass is to 3 % of distortion.
  vu:  {type: meter}
  mol: {type: meter, mode: peak, band: bass}

  # 2. The record head. A full-scale signal drives 30 mA through it, for a field of 50 kA/m in the
  #    gap. Tape ignores weak fields, so a bias as strong as that is added, far above hearing: it
  #    shakes the particles loose, and they settle where the signal points. Reference level is
  #    14 dB under full scale, a fifth of the bias. Try `--set bias=-120dB` to hear tape without it.
  up:   {type: resampler, to: $oversampling, bandwidth: 20 kHz}
  bias: {type: bias_oscillator, frequency: 55 kHz, level: "= from_db(bias)"}
  head: {type: record_head, turns: 100, efficiency: 0.1, gap: 6 um, current: 30 mA}

  # 3. The tape: ferric oxide. All the distortion comes from here. Going back down to the host's
  #    rate also removes the bias, as the bias trap does in the machine.
  tape: {type: hysteresis, solver: $solver, saturation: 350 kA/m, coercivity: 27 kA/m,
         shape: 22 kA/m, reversibility: 0.17, coupling: 0.0016}
  down: {type: resampler, to: 1x, bandwidth: 20 kHz}

  # 4. The transport. Each part that turns a little out of true adds a line to the speed error.
  #    The rates and depths were measured on the paper's own recordings; which part makes which
  #    line is a guess. Together they read 0.2 % on a weighted meter; the specification is 0.19 %.
  reel:    {type: wow, rate: "= 0.6 Hz * pace * spin", depth: "= 0.035 % * wobble"}
  roller:  {type: wow, rate: "= 2.72 Hz * pace * spin", depth: "= 0.069 % * wobble", phase: 180 deg}
  belt:    {type: flutter, rate: "= 3.76 Hz * pace * spin", depth: "= 0.073 % * wobble", second: 0.66}
  capstan: {type: flutter, rate: "= 8.91 Hz * pace * spin", depth: "= 0.04 % * wobble", phase: 180 deg}
  motor:   {type: flutter, rate: "= 29.2 Hz * spin", depth: "= 0.072 % * wobble"}
  idler:   {type: flutter, rate: "= 35.1 Hz * spin", depth: "= 0.16 % * wobble", phase: 180 deg}
  drift:   {type: ou_drift, depth: "= 0.01 % * wobble", time: 5 ms}
  reels:   {type: transport, range: 2.25 ms}

  # 5. The play head. With bias the tape gives four times the field, so 200 kA/m is full scale.
  #    The hiss is on the tape, and the slower that runs, the fewer particles pass in a second.
  #    Short waves are lost across the spacing, in the depth of the coating and in the gap: 10 um of
  #    coating acts like a time constant of 52 us at 7.5 ips, which is where NAB's 50 us comes from.
  #    A wave about as long as the 3 mm head gets a bump.
  play: {type: play_head, full_scale: 200 kA/m, gap: $play_gap, speed: $speed}
  hiss: {type: hiss, level: "= -64.7 dB - to_db(pace) / 2", amount: $noise}
  loss: {type: loss_filter, speed: $speed, spacing: 0.5 um, thickness: 10 um, gap: $play_gap,
         phase: minimum}
  bump: {type: head_bump, frequency: "= 0.7 * speed / 3 mm", gain: 1.5 dB, q: 1.2}

  # 6. The replay amplifier brings the treble back, takes the extra bass out, and undoes `drive`.
  replay_eq: {type: tape_eq, side: replay, curve: nab, speed: $speed}
  makeup:    {type: gain, gain: "= -drive"}
  blend:     {type: mix, amount: $mix}

connect:
  - in -> level -> coupling -> record_eq -> presence -> treble -> up -> head
  - level -> vu
  - record_eq -> mol
  - bias -> head.bias
  - head -> tape -> down -> reels -> play
  - reel -> reels.speed
  - roller -> reels.speed
  - belt -> reels.speed
  - capstan -> reels.speed
  - motor -> reels.speed
  - idler -> reels.speed
  - drift -> reels.speed
  - play -> hiss -> loss -> bump -> replay_eq -> makeup -> blend.wet
  - in -> blend.dry
  - blend -> out
