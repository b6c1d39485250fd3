# The chain of the CHOW Tape Model plug-in, version 2.11.4, by Jatin Chowdhury, rebuilt from general
# nodes. The order of its stages is from Baroli, Ferrando, Mauri and Passoni, "Analysis of a JUCE
# plugin". The defaults are its Default preset, and `--preset FILE.chowpreset` loads its others.
# The model is independent of the plug-in's author.
#
# Its knobs are not physical quantities, so each stage below turns them into some. Where the plug-in
# counts in samples, the times here are those that it has at 48 kHz.
tapegraph: 1
name: CHOW Tape
description: The CHOW Tape plug-in's chain and knobs; it loads .chowpreset files

params:
  input_gain:  {default: 0 dB, min: -30 dB, max: 6 dB, help: Gain at the start of the wet path}
  output_gain: {default: 0 dB, min: -30 dB, max: 30 dB, help: Gain at the end of the wet path}
  mix:         {default: 1, min: 0, max: 1, help: "Dry/wet mix: 1 is all wet. The wet signal is delayed, so a partial mix comb-filters"}

  filters_on:     {default: false, help: Enable the low-cut and high-cut input filters}
  low_cut:        {default: 20 Hz, min: 20 Hz, max: 2000 Hz, help: The cutoff of the high-pass before the tape}
  high_cut:       {default: 22000 Hz, min: 2000 Hz, max: 22000 Hz, help: The cutoff of the low-pass before the tape}
  filters_makeup: {default: false, help: Add the cut bands back afterwards}

  mid_side:       {default: false, help: Record mid and side in place of left and right}
  balance:        {default: 0, min: -1, max: 1, help: "Above 0 drives left (or mid) harder, below 0 right (or side)"}
  balance_makeup: {default: true, help: Undo the balance afterwards}

  tone_on:        {default: true, help: Emphasis before the tape and its inverse after it}
  bass:           {default: 0, min: -1, max: 1, help: Bass emphasis; 1 is 18 dB}
  treble:         {default: 0, min: -1, max: 1, help: Treble emphasis; 1 is 18 dB}
  tone_frequency: {default: 500 Hz, min: 100 Hz, max: 4000 Hz, help: Where bass gives way to treble}

  compression_on: {default: false, help: Enable the compressor}
  compression:    {default: 0 dB, min: 0 dB, max: 9 dB, help: The compressor's make-up gain; the threshold is twice this below full scale}
  attack:         {default: 5 ms, min: 0.1 ms, max: 50 ms, help: The compressor's attack as the plug-in shows it; the real time is half}
  release:        {default: 200 ms, min: 10 ms, max: 1000 ms, help: The compressor's release as the plug-in shows it; the real time is half}

  hysteresis_on: {default: true, help: Enable the hysteresis (tape saturation)}
  drive:         {default: 0.5, min: 0, max: 1, help: The gain into the tape's curve}
  saturation:    {default: 0.5, min: 0, max: 1, help: How early the curve flattens}
  bias:          {default: 0.5, min: 0, max: 1, help: Higher values narrow the hysteresis loop; there is no bias tone}
  mode:
    default: nr4
    choices: [rk2, rk4, nr4, nr8, stn, v1]
    help: Which CHOW Tape hysteresis mode to match in level and tape constants; it does not pick the solver
  solver:
    default: field
    choices: [field, rk2, rk4, nr4, nr8, stn, reference]
    help: How the hysteresis is solved
  oversampling:
    default: 88.2 kHz
    choices: [88.2 kHz, 1x, 2x, 4x, 8x, 16x, 32x]
    help: The sample rate on the tape; 88.2 kHz is 2x at 44.1 or 48 kHz

  chew_on:        {default: false, help: Enable chew (creased tape)}
  chew_depth:     {default: 0, min: 0, max: 1, help: How deep the creases are}
  chew_frequency: {default: 0, min: 0, max: 1, help: "How often creases come: 0 is never, 1 is one continuous crease"}
  chew_variance:  {default: 0, min: 0, max: 1, help: The randomness of the creases' timing}

  degrade_on:       {default: false, help: Enable degradation (worn tape)}
  degrade_depth:    {default: 0, min: 0, max: 1, help: Noise and loss of level}
  degrade_fine:     {default: false, help: "Scale degrade_depth by 0.1, as the plug-in's 0.1x switch does"}
  degrade_amount:   {default: 0, min: 0, max: 1, help: Noise and loss of treble}
  degrade_variance: {default: 0, min: 0, max: 1, help: How unevenly the tape is worn}
  degrade_envelope: {default: 0, min: 0, max: 1, help: Above 0 the noise follows the signal's envelope; higher values release faster}

  wobble_on:     {default: true, help: Enable wow and flutter}
  flutter_depth: {default: 0, min: 0, max: 1, help: The depth of the flutter}
  flutter_rate:  {default: 0.3, min: 0, max: 1, help: "The flutter rate: 0 is 0.1 Hz and 1 is 100 Hz"}
  flutter_sync:  {default: free, choices: [free, tempo, tape], help: Take the rate from the tempo or the tape speed}
  flutter_beats: {default: 0.25, min: 0.0625, max: 16, help: Beats in one cycle when synced to the tempo}
  wow_depth:     {default: 0, min: 0, max: 1, help: The depth of the wow}
  wow_rate:      {default: 0.25, min: 0, max: 1, help: "The wow rate: 0 is 0 Hz and 1 is 3.5 Hz"}
  wow_sync:      {default: free, choices: [free, tempo, tape], help: Take the rate from the tempo or the tape speed}
  wow_beats:     {default: 4, min: 0.25, max: 64, help: Beats in one cycle when synced to the tempo}
  wow_variance:  {default: 0, min: 0, max: 1, help: Random wander on top of the wow}
  wow_drift:     {default: 0, min: 0, max: 1, help: Random increase of the wow rate}
  tempo:         {default: 120 bpm, min: 20 bpm, max: 400 bpm, help: "The tempo, when flutter_sync or wow_sync is tempo"}

  loss_on:   {default: true, help: "Enable replay losses, head bump and azimuth"}
  speed:     {default: 15 ips, min: 1 ips, max: 50 ips, help: Tape speed}
  spacing:   {default: 0.1 um, min: 0.1 um, max: 20 um, help: The head-to-tape spacing}
  thickness: {default: 0.1 um, min: 0.1 um, max: 50 um, help: The thickness of the magnetic coating}
  gap:       {default: 1 um, min: 1 um, max: 50 um, help: The play head's gap length}
  azimuth:   {default: 0 deg, min: -75 deg, max: 75 deg, help: The play head's tilt; above zero the left channel is late}

let:
  sample: "= 1 / 48 kHz"

  # A crease and a gap are each drawn from a range, and both shrink as the frequency rises.
  often:          "= chew_frequency^0.1"
  shortest:       "= 1 - often"
  longest_gap:    "= chew_frequency < 1 ? 2 - 1.99 * often : 0"
  longest_crease: "= shortest * (1.2 + 0.8 * chew_depth) + often * (0.001 + 0.01 * chew_depth)"

  wear: "= degrade_depth * (degrade_fine ? 0.1 : 1)"

  # Synced to the tape, flutter is one turn of a 25 mm roller and wow one turn of a 15 cm reel.
  flutter_hz: >-
    = flutter_sync.tempo ? min(tempo / flutter_beats, 100)
    : flutter_sync.tape ? speed / (pi * 25 mm) : 0.1 * 1000^flutter_rate
  wow_hz: "= wow_sync.tempo ? tempo / wow_beats : wow_sync.tape ? speed / (pi * 15 cm) : 4.5^wow_rate - 1"
  flutter_size: "= max(0.001, 0.36 * flutter_depth^1.5)"
  wow_size:     "= max(0.001, wow_depth^3)"

  bump_hz: "= max(2, speed / (500 * gap))"

nodes:
  input:   {type: gain, gain: $input_gain}
  vu:      {type: meter}
  filters: {graph: parts/band_split, low: $low_cut, high: $high_cut, bypass: "= !filters_on"}
  encode:  {type: mid_side, matrix: $mid_side, balance: "= 6 dB * balance"}
  emphasis:
    type: tone
    bass: "= 18 dB * bass"
    treble: "= 18 dB * treble"
    frequency: $tone_frequency
    bypass: "= !tone_on"

  up: {type: resampler, to: $oversampling, bandwidth: 20 kHz}
  compressor:
    type: compressor
    threshold: "= -2 * compression"
    ratio: "= compression > 0 ? 1e6 : 1"
    makeup: $compression
    attack: "= attack / 2"
    release: "= release / 2"
    instant: true
    bypass: "= !compression_on"
  tape:
    graph: parts/chow_tape
    drive: $drive
    saturation: $saturation
    bias: $bias
    mode: $mode
    solver: $solver
    bypass: "= !hysteresis_on"
  down:     {type: resampler, to: 1x, bandwidth: 20 kHz}
  dc_block: {type: filter, mode: highpass, order: 4, frequency: 35 Hz, bypass: "= !hysteresis_on"}

  de_emphasis:
    type: tone
    mode: inverse
    bass: "= 18 dB * bass"
    treble: "= 18 dB * treble"
    frequency: $tone_frequency
    bypass: "= !tone_on"

  chew:
    type: chew
    gap: "= (shortest + longest_gap) / 2"
    gap_spread: "= (longest_gap - shortest) / (longest_gap + shortest + 1e-12)"
    length: "= chew_frequency > 0 ? (shortest + longest_crease) / 2 : 0"
    length_spread: "= (longest_crease - shortest) / (longest_crease + shortest)"
    irregularity: $chew_variance
    power: "= 1 + (chew_frequency < 1 ? 2 : 3) * chew_depth"
    flicker: "= chew_frequency < 1 ? 50 % : 0"
    cutoff: "= 22 kHz - 17 kHz * chew_depth"
    open_cutoff: 22 kHz
    bypass: "= !chew_on"

  # The plug-in's noise is uniform within a quarter of depth times amount, over 24 kHz.
  degrade:
    type: degrade
    noise: "= to_db(max(1e-10, 0.25 * wear * degrade_amount / sqrt(3) * sqrt(20 / 24)))"
    envelope: "= degrade_envelope > 0"
    release: "= 20 ms * 250^(1 - degrade_envelope^0.8)"
    cutoff: "= 200 Hz * 100^(1 - degrade_amount)"
    cutoff_spread: "= degrade_variance / 1.2"
    gain: "= -24 dB * wear"
    gain_spread: "= 18 dB * degrade_variance"
    interval: "= 2048 * sample"
    bypass: "= !degrade_on"

  # Its delay is heard and is not latency, so a partial mix gives a chorus.
  wobble:
    graph: parts/chow_wobble
    flutter_rate: $flutter_hz
    flutter_depth: "= 230 * flutter_size * sample"
    wow_rate: $wow_hz
    wow_depth: "= 1000 * wow_size * sample"
    variance: "= wow_variance^1.25"
    drift: $wow_drift
    bypass: "= !wobble_on || max(flutter_size, wow_size) < 0.0010001"

  loss:
    type: loss_filter
    speed: $speed
    spacing: $spacing
    thickness: $thickness
    gap: $gap
    resolution: 695.6522 Hz   # 69 taps at 48 kHz
    bypass: "= !loss_on"
  # The plug-in takes its bump from the gap. On a real head it comes from the head's length.
  bump:
    type: head_bump
    frequency: $bump_hz
    gain: "= to_db(max(1, 1.5 * (1 - abs(bump_hz - 100) / 1000)))"
    q: 2
    bypass: "= !loss_on"
  # Its delay between the tracks is 6.35 ms * sin(azimuth) for each m/s, where a real one falls
  # with speed. This is the real tilt that gives the same delay.
  tilt:
    type: azimuth
    angle: "= atan(sin(azimuth) * speed / 1 m/s * 0.5)"
    speed: 0.5 m/s
    pitch: 6.35 mm
    width: 0 mm
    bypass: "= !loss_on"

  decode:    {type: mid_side, mode: decode, matrix: $mid_side, balance: "= balance_makeup ? 6 dB * balance : 0"}
  cut_bands: {type: gain, scale: $filters_makeup}
  output:    {type: gain, gain: $output_gain}
  # The plug-in allows for 1.4 samples of delay that its hysteresis does not have.
  dry:       {type: delay, time: "= hysteresis_on && mix >= 0.15 && mix < 1 ? 1.4 * sample : 0", longest: 1 ms}
  blend:     {type: mix, amount: $mix}

connect:
  - in -> input -> filters -> encode -> emphasis -> up -> compressor -> tape -> down -> dc_block
  - dc_block -> de_emphasis -> chew -> degrade -> wobble -> loss -> bump -> tilt -> decode -> output
  - input -> vu
  - filters.rest -> cut_bands -> output
  - output -> blend.wet
  - in -> dry -> blend.dry
  - blend -> out
