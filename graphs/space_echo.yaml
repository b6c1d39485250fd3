# A tape echo after the Roland RE-201 Space Echo, without its spring: a long loose loop of tape, three
# fixed play heads, and a motor whose speed sets the time. The amplifiers do not follow the speed, so
# slow echoes are darker. The heads' places and all else are assumed, and not measured on a unit.
# re150.yaml has a measured response. The model is independent of Roland.
tapegraph: 1
name: Space echo
description: A tape echo with three heads, a mode switch and a motor with inertia

params:
  speed:    {default: 6 ips, min: 4 ips, max: 10 ips,
             help: "Tape speed (the repeat rate knob): the first head's delay is 177 ms at 4 ips, and 71 ms at 10"}
  mode:     {default: 2, choices: [1, 2, 3, 1+2, 2+3, 1+3, 1+2+3], help: The heads that are heard}
  feedback: {default: 0.5, min: 0, max: 2, help: "The intensity: the gain around the loop. It oscillates from 0.95 to 1.05, by speed and mode"}
  inertia:  {default: 250 ms, min: 5 ms, max: 2000 ms, help: The time constant with which the motor reaches a new speed}
  bass:     {default: 0 dB, min: -12 dB, max: 12 dB, help: "Bass EQ on the echoes, outside the feedback loop"}
  treble:   {default: 0 dB, min: -12 dB, max: 12 dB, help: "Treble EQ on the echoes, outside the feedback loop"}
  wear:     {default: 1, min: 0, max: 10, help: "Dropouts and the splice: 1 is a used tape, 0 a perfect one"}
  drive:    {from: parts/panel}
  bias:     {from: parts/panel}
  solver:   {from: tape}
  oversampling: {from: record}
  noise:    {from: parts/panel}
  wobble:   {from: parts/panel}
  mix:      {from: parts/panel, default: 0.35, help: The share of the echoes in the output}

let:
  # Together the heads give 1, so that more of them do not mean more gain around the loop.
  share_1: {by: mode, 1: 1, 1+2: 0.5, 1+3: 0.5, 1+2+3: 0.333, else: 0}
  share_2: {by: mode, 2: 1, 1+2: 0.5, 2+3: 0.5, 1+2+3: 0.333, else: 0}
  share_3: {by: mode, 3: 1, 2+3: 0.5, 1+3: 0.5, 1+2+3: 0.333, else: 0}

nodes:
  record: {graph: parts/record_amplifier, drive: $drive, lowest: 70 Hz, presence: -1 dB, peak: 9 kHz,
           q: 0.7, full_scale: 95 kA/m, second_harmonic: 3 %}
  tape:   {graph: parts/coating, stock: ferric, speed: $speed, bias: "= 190 kA/m * from_db(bias)",
           gap: 5 um, spacing: 0.4 um, track: 2 mm, noise: $noise}
  flaws:  {type: dropouts, speed: $speed, loop: 4.5 m, rate: "= 0.3 Hz * wear", lift: 4 um,
           splice: "= 3 um * wear"}
  replay: {graph: parts/replay_amplifier, speed: $speed, eq.speed: 7.5 ips, drive: $drive, gap: 4 um,
           length: 5 mm, rounding: 25 %, crosstalk: -120 dB}

  # One motor carries the tape past all three heads, with all its faults.
  capstan: {type: flutter, rate: "= speed / (pi * 7 mm)", depth: "= 0.07 % * wobble", second: 0.4}
  roller:  {type: wow, rate: "= speed / (pi * 25 mm)", depth: "= 0.08 % * wobble"}
  drag:    {type: ou_drift, depth: "= 0.05 % * wobble", time: 60 ms}
  motor:   {type: gain}
  head_1:  &head {type: delay, distance: 18 mm, speed: $speed, glide: $inertia, longest: 0.6 s}
  head_2:  {<<: *head, distance: 34 mm}
  head_3:  {<<: *head, distance: 49.5 mm}
  level_1: {type: gain, scale: $share_1}
  level_2: {type: gain, scale: $share_2}
  level_3: {type: gain, scale: $share_3}

  repeats: {type: gain, scale: $feedback}
  colour:  {type: tone, bass: $bass, treble: $treble, frequency: 800 Hz}
  blend:   {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> flaws -> replay
  - replay -> head_1 -> level_1 -> repeats
  - replay -> head_2 -> level_2 -> repeats
  - replay -> head_3 -> level_3 -> repeats
  - repeats -> record
  - capstan -> motor
  - roller -> motor
  - drag -> motor
  - motor -> head_1.speed
  - motor -> head_2.speed
  - motor -> head_3.speed
  - level_1 -> colour
  - level_2 -> colour
  - level_3 -> colour -> blend.wet
  - in -> blend.dry
  - blend -> out
