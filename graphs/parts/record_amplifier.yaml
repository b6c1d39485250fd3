# A capacitor keeps DC off the head. The equaliser has `high: 0 us`, because the coating's thickness
# loss supplies that roll-off. The trimmers and a resonant circuit make up what is lost beyond the
# standard. They lift the treble before the tape, as a real deck does, and so use up its headroom.
tapegraph: 1
name: Record amplifier
description: Drive, record equalisation and the record head; gives a coating the field in the gap

params:
  speed:    {default: 7.5 ips}
  drive:    {default: 0 dB}
  curve:    {default: nab, choices: [nab, iec, aes, cassette_1, cassette_2, flat]}
  lowest:   {default: 5 Hz, help: The cutoff of the DC-blocking high-pass (the coupling capacitor)}
  presence: {default: 0 dB}
  treble:   {default: 0 dB}
  peak:     {default: 20 kHz, help: The resonant frequency of the record circuit}
  q:        {default: 1}
  second_harmonic: {default: 0 %, help: Second-harmonic distortion of a full-scale sine}
  clipping:        {default: none, choices: [none, soft], help: Whether the amplifier runs out of headroom}
  ceiling:         {default: 0 dB, help: "The maximum peak level, with soft clipping"}
  knee:            {default: 3, help: "The hardness of the clipping: 2 is gentle, 10 nearly hard"}
  oversampling:    {default: 176 kHz, choices: [176 kHz, 352 kHz, 1x, 2x, 4x, 8x, 16x],
                    help: The sample rate on the tape; 176 kHz is 4x at 44.1 or 48 kHz}
  full_scale:      {default: 80 kA/m, help: The field in the record gap for a sample of 1.0}

nodes:
  level:    {type: gain, gain: $drive}
  vu:       {type: meter}
  coupling: {type: filter, mode: highpass, order: 1, frequency: $lowest}
  eq:       {type: tape_eq, side: record, curve: $curve, speed: $speed, high: 0 us,
             presence: $presence, treble: $treble}
  up:       {type: resampler, to: $oversampling, bandwidth: 20 kHz}
  stage:    {type: amplifier, second_harmonic: $second_harmonic, bypass: "= second_harmonic == 0"}
  limit:    {by: clipping, none: {}, soft: {type: shaper, curve: "x / (1 + abs(x / from_db(ceiling))^knee)^(1 / knee)"}}
  circuit:  {type: filter, frequency: $peak, q: $q}
  head:     {type: record_head, turns: 100, efficiency: 0.1, gap: 6 um,
             current: "= full_scale * 6 um / (100 * 0.1)"}

connect:
  - in -> level -> coupling -> eq -> up -> stage -> limit -> circuit -> head -> out
  - level -> vu
