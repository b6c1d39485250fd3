# The sliding bands are set to 200 nWb/m on `cassette`. The wideband system keeps the level of a tone
# 10 dB under that, so that a full-scale one still fits on the tape.
tapegraph: 1
name: Noise reduction
description: One side of a cassette deck's noise reduction, with its switch

params:
  system: {default: "off", choices: ["off", sliding, wideband, b_type],
           help: "Noise reduction: a sliding treble band, or a 2:1 compander"}
  side:   {from: noise_reduction}
  trim:   {from: noise_reduction,
           help: "Noise reduction mistracking: a treble gain error in the decoder's level detector"}

nodes:
  compander:
    by: system
    "off":    {}
    sliding:  {type: noise_reduction, system: sliding, side: $side, trim: $trim, reference: -8 dB}
    wideband: {type: noise_reduction, system: wideband, side: $side, trim: $trim, reference: -18 dB}
    b_type:   {type: noise_reduction, system: b_type, side: $side, trim: $trim, reference: -8 dB}

connect: in -> compander -> out
