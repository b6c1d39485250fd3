# A tape that is recorded on one deck, rewound, and replayed on another. What depends on the
# wavelength is on the tape, and moves with the pitch: the coating's losses, its hiss, and the
# recorder's flutter. The player adds its own gap, head bump, equalisation and flutter. Its gain is set
# for the recorder's reference level.
tapegraph: 1
name: Transfer
description: Records on one deck and replays on another, at any speed, forward or backward

params:
  recorder: {default: studer, choices: &decks [studer, revox, akai, cassette, tascam, microcassette],
             help: The deck that records}
  player:   {default: studer, choices: *decks, help: The deck that replays}
  record_speed:
    from: reel.recorded
    default: {by: recorder, studer: 15 ips, cassette: 1.875 ips, tascam: 3.75 ips,
              microcassette: 2.4 cm/s, else: 7.5 ips}
    min: 0.25 ips
    max: 30 ips
    help: The speed of the recording; by default the recorder's usual one
  replay_speed: {from: studer.speed, default: $record_speed, min: 0 ips, max: 60 ips,
                 help: The speed of the replay; by default that of the recording}
  direction: {from: reel}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: studer}
  oversampling: {from: studer}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}

let:
  # Past its own speeds, a deck sounds as at the nearest one. The pitch still follows the tape.
  recorder_min: &min {by: recorder, studer: 7.4 ips, cassette: 1.7 ips, tascam: 1.85 ips, microcassette: 1.2 cm/s, else: 3.7 ips}
  recorder_max: &max {by: recorder, studer: 30 ips, cassette: 2.1 ips, tascam: 3.75 ips, microcassette: 2.4 cm/s, else: 7.5 ips}
  player_min:   {<<: *min, by: player}
  player_max:   {<<: *max, by: player}

nodes:
  recorder: {graph: $recorder, half: record, speed: "= clamp(record_speed, recorder_min, recorder_max)",
             drive: $drive, bias: $bias, solver: $solver, oversampling: $oversampling,
             noise: $noise, wobble: $wobble, print_through: $print_through}
  reel:     {type: reel, speed: $replay_speed}
  player:   {graph: $player, half: replay, speed: "= clamp(replay_speed, player_min, player_max)",
             drive: $drive, noise: $noise, wobble: $wobble}
  # A partial mix needs the dry signal on a reel too. A bypass passes on the main input of `blend`, so
  # the tape goes in there, and the dry signal is the other one.
  dry:      {type: reel, recorded: $record_speed, speed: $replay_speed, direction: $direction,
             bypass: "= mix == 1"}
  blend:    {type: mix, amount: "= 1 - mix", bypass: "= mix == 1"}

connect:
  - in -> recorder -> reel -> player -> blend -> out
  - in -> dry -> blend.wet
