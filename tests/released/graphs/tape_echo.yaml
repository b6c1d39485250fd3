# A tape echo: a loop of tape, one record head, and three play heads further along. What they play is
# recorded again, so each repeat has been through the tape once more than the last: duller, more
# saturated and less steady. With `feedback` over 1 the loop sings, and the tape is what limits it.
#
# The compiler takes the deck's latency out of the heads' delays, so the times are exact.
tapegraph: 1
name: Tape echo
description: Three heads on a loop of tape, with saturation and loss in the feedback

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {default: 6 dB, min: -40 dB, max: 40 dB, help: "Level onto the tape, taken back after it"}
  bias:   {default: 0 dB, min: -120 dB, max: 20 dB, help: Bias against its aligned value}
  solver:
    default: field
    choices: [field, rk2, rk4, nr4, nr8, stn, reference]
    help: How the hysteresis is solved
  oversampling:
    default: 700 kHz
    choices: [700 kHz, 1x, 2x, 4x, 8x, 16x, 32x, 64x, 128x]
    help: The sample rate on the tape; 700 kHz is 16x at 44.1 or 48 kHz
  noise:  {default: 1, min: 0, max: 10, help: "Hiss: 1 is the real machine, 0 is none"}
  wobble: {default: 1, min: 0, max: 4, help: "Wow and flutter: 1 is the real machine, 0 is none"}
  mix:    {default: 0.35, min: 0, max: 1, help: The share of the echoes in the output}
  time:   {default: 125 ms, min: 25 ms, max: 1000 ms, help: "To the first head at 7.5 ips; the others are at twice and three times that"}
  head_1: {default: 0.3, min: 0, max: 1, help: The level of the first head}
  head_2: {default: 0.3, min: 0, max: 1, help: Of the second}
  head_3: {default: 1, min: 0, max: 1, help: Of the third}
  feedback: {default: 0.5, min: 0, max: 2, help: The gain around the loop; past 1 it oscillates}
  wear:   {default: 1.5 um, min: 0 um, max: 10 um, help: Dirt between the tape and the heads; it dulls each repeat}

let:
  step:  "= time * 7.5 ips / speed"
  total: "= max(1, head_1 + head_2 + head_3)"   # so that more heads do not mean more loop gain

nodes:
  deck:
    graph: tc260
    speed: $speed
    drive: $drive
    bias: $bias
    solver: $solver
    oversampling: $oversampling
    noise: $noise
    wobble: $wobble
    bump.gain: 0 dB   # or the loop would always sing at the bump
  dirt: {type: loss_filter, speed: $speed, spacing: $wear, thickness: 0 um, gap: 0 um}

  # The motor has inertia, so a change of speed bends the pitch of what is on the tape.
  first:  {type: delay, time: $step, glide: 150 ms, longest: 2.1 s}
  second: {type: delay, time: "= 2 * step", glide: 150 ms, longest: 4.1 s}
  third:  {type: delay, time: "= 3 * step", glide: 150 ms, longest: 6.1 s}
  level_1: {type: gain, scale: "= head_1 / total"}
  level_2: {type: gain, scale: "= head_2 / total"}
  level_3: {type: gain, scale: "= head_3 / total"}

  repeats: {type: gain, scale: $feedback}
  blend:   {type: mix, amount: $mix}

connect:
  - in -> deck -> dirt
  - dirt -> first -> level_1 -> repeats
  - dirt -> second -> level_2 -> repeats
  - dirt -> third -> level_3 -> repeats
  - repeats -> deck
  - level_1 -> blend.wet
  - level_2 -> blend.wet
  - level_3 -> blend.wet
  - in -> blend.dry
  - blend -> out
