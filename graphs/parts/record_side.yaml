# A capacitor keeps DC off the head. The equaliser has `high: 0 us`, because the coating's thickness
# loss supplies that roll-off. The two trimmers make up what is lost beyond the standard.
tapegraph: 1
name: Record side
description: Drive, record equalisation, bias and the record head; gives the field in the gap
successor: parts/record_amplifier

params:
  speed:    {default: 7.5 ips}
  drive:    {default: 0 dB}
  curve:    {default: nab, choices: [nab, iec, aes, cassette_1, cassette_2, flat]}
  lowest:   {default: 5 Hz, help: The cutoff of the DC-blocking high-pass (the coupling capacitor)}
  presence: {default: 0 dB}
  treble:   {default: 0 dB}
  oversampling:
    default: 700 kHz
    choices: [176 kHz, 700 kHz, 1000 kHz, 1x, 2x, 4x, 8x, 16x, 32x, 64x, 128x]
  full_scale:     {default: 50 kA/m, help: The field in the record gap for a sample of 1.0}
  bias:           {default: 50 kA/m, help: The peak field of the bias}
  bias_frequency: {default: 55 kHz}

nodes:
  level:    {type: gain, gain: $drive}
  vu:       {type: meter}
  mol:      {type: meter, mode: peak, band: bass}   # the decks are lined up to reach MOL at 0 dBFS
  coupling: {type: filter, mode: highpass, order: 1, frequency: $lowest}
  eq:       {type: tape_eq, side: record, curve: $curve, speed: $speed, high: 0 us,
             presence: $presence, treble: $treble}
  up:       {type: resampler, to: $oversampling, bandwidth: 20 kHz}
  oscillator: {type: bias_oscillator, frequency: $bias_frequency, level: "= bias / full_scale"}
  head:     {type: record_head, turns: 100, efficiency: 0.1, gap: 6 um,
             current: "= full_scale * 6 um / (100 * 0.1)"}

connect:
  - in -> level -> coupling -> eq -> up -> head -> out
  - oscillator -> head.bias
  - level -> vu
  - eq -> mol
