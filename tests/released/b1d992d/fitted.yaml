# Made by 'tapegraph fit'. Each comment says where a value came from.
# Replay: replay.wav
tapegraph: 1
name: 'fitted'
description: Fitted to recordings at 1.875 ips

params:
  speed:  {default: 1.875 ips, min: 1 ips, max: 3.75 ips, coarse: true, help: Tape speed}
  drive:  {from: parts/panel}
  bias:   {from: parts/panel}
  solver: {from: tape}
  oversampling: {from: record}
  noise:  {from: parts/panel}
  wobble: {from: parts/panel}
  mix:    {from: parts/panel}
  print_through: {from: parts/panel}
  wear:   {default: 0, min: 0, max: 4, help: "Dropouts and dirt: 0 is the deck as it was recorded"}

let:
  pace: "= speed / 1.875 ips"

nodes:
  record:
    graph: parts/record_amplifier
    speed: $speed
    drive: $drive
    curve: cassette_2                       # kept from cassette
    lowest: 22 Hz                           # kept from cassette
    presence: 2.19 dB                       # from the level ramps
    treble: -0.1299 dB                      # from the level ramps
    peak: 18.1 kHz                          # kept from cassette
    q: 2.2                                  # kept from cassette
    second_harmonic: 0 %                    # from the level ramps
    full_scale: 122.5 kA/m                  # from the level ramps
  tape:
    graph: parts/coating
    speed: $speed
    noise: $noise
    print_through: $print_through
    stock: type_2                           # kept from cassette
    bias: "= 213.7 kA/m * from_db(bias)"    # from the level ramps
    gap: 3 um                               # kept from cassette
    spacing: 0.15 um                        # kept from cassette
    track: 0.6 mm                           # kept from cassette
    flux: 100                               # kept from cassette
    particles.amount: "= 0.95 * noise"      # from the silence
  replay:
    graph: parts/replay_amplifier
    speed: $speed
    drive: $drive
    curve: cassette_2                       # kept from cassette
    gap: 0.8469 um                          # from the loss of treble
    wander: "= 0.0444 um * wobble"          # from the level of the 10 kHz tone
    length: 1.2 mm                          # kept from cassette
    rounding: 12 %                          # kept from cassette
    crosstalk: -45 dB                       # kept from cassette
    eq.high: 70 us                          # kept from cassette
    contour.ripple: 1                       # kept from cassette
  worn: {graph: parts/wear, speed: $speed, amount: $wear, bypass: "= wear == 0"}
  eq_1: {type: filter, mode: peak, frequency: 15800 Hz, q: 6, gain: -0.72 dB}  # from the response
  level: {type: gain, gain: 0.06 dB}        # the level of the recording
  hiss: {type: hiss, level: -76.6 dB, bandwidth: 7 kHz, order: 2, amount: $noise}  # from the silence
  line_1: {type: wow, rate: "= 0.433 Hz * pace", depth: "= 0.0893 % * wobble"}  # a line in the speed of the 3150 Hz tone
  line_2: {type: wow, rate: "= 1.17 Hz * pace", depth: "= 0.153 % * wobble"}  # a line in the speed of the 3150 Hz tone
  line_3: {type: wow, rate: "= 2.33 Hz * pace", depth: "= 0.0485 % * wobble"}  # a line in the speed of the 3150 Hz tone
  line_4: {type: flutter, rate: "= 6.06 Hz * pace", depth: "= 0.221 % * wobble"}  # a line in the speed of the 3150 Hz tone
  line_5: {type: flutter, rate: "= 12.1 Hz * pace", depth: "= 0.0847 % * wobble"}  # a line in the speed of the 3150 Hz tone
  drift_3: {type: ou_drift, depth: "= 0.0569 % * wobble", time: 5 ms}  # the floor in the speed of the 3150 Hz tone
  reels: {type: transport, range: 3.5 ms, bypass: "= mix == 0"}  # room for twice that wobble
  blend: {type: mix, amount: $mix}

connect:
  - in -> record -> tape -> replay -> worn -> eq_1 -> level -> hiss -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
  - line_1 -> reels.speed
  - line_2 -> reels.speed
  - line_3 -> reels.speed
  - line_4 -> reels.speed
  - line_5 -> reels.speed
  - drift_3 -> reels.speed
