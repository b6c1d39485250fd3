# The motor is switched off during playback. The pitch falls with the speed, and at the end the level
# falls too, since a head gives no voltage from tape that stands still.
tapegraph: 1
name: Tape stop
description: A deck that runs down to a halt

params:
  speed:  {default: 7.5 ips, min: 3.7 ips, max: 7.5 ips, help: "Tape speed: 3.75 or 7.5 ips"}
  drive:  {default: 0 dB, min: -40 dB, max: 40 dB, help: "Level onto the tape, taken back after it"}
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
  mix:    {default: 1, min: 0, max: 1, help: The share of the output that has been on tape}
  start:    {default: 1 s, min: 0 s, max: 86400 s, help: When the motor is switched off}
  duration: {default: 1.5 s, min: 0.05 s, max: 30 s, help: How long the tape takes to stop}

let:
  halt: "= start + duration"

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
  brake: {type: transport, range: 0 ms, slack: "= duration / 2 + 0.2 s", centring: 0 Hz}
  fade:  {type: gain}
  blend: {type: mix, amount: $mix}

automation:
  # Once it is silent the tape is let go again, or it would fall behind without end.
  brake.varispeed: [[$start, 0 %], [$halt, -100 %], ["= halt + 50 ms", 0 %]]
  fade.scale:      [["= start + 0.6 * duration", 1], [$halt, 0]]

connect:
  - in -> deck -> brake -> fade -> blend.wet
  - in -> blend.dry
  - blend -> out
