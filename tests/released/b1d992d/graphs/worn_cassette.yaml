# An old ferric cassette, in another deck than the one that recorded it. The tape drops out, the head
# is askew and dirty, and the decoder takes the lost treble for quiet music and turns it down further.
tapegraph: 1
name: Worn cassette
description: An old cassette with dropouts, a skewed head and noise reduction that mistracks

params:
  wear:   {default: 1, min: 0, max: 4, help: "Dropouts, dirt and skew: 0 is an undamaged tape in a clean deck"}
  noise_reduction: {from: encoder.system, default: sliding}
  decoder_trim:    {from: decoder.trim, default: -2 dB}
  speed:  {from: deck}
  stock:  {from: deck, default: type_1}
  drive:  {from: deck}
  bias:   {from: deck}
  solver: {from: deck}
  oversampling: {from: deck}
  noise:  {from: deck}
  wobble: {from: deck}
  mix:    {from: parts/panel}
  print_through: {from: deck, default: 2}

nodes:
  encoder: {graph: parts/noise_reduction, side: encode}
  deck:    {graph: cassette, reels.bypass: true}
  worn:    {graph: parts/wear, speed: $speed, amount: $wear}
  skew:    {type: azimuth, speed: $speed, angle: "= 0.1 deg * wear", pitch: 0.9 mm, width: 0.6 mm}
  decoder: {graph: parts/noise_reduction, side: decode, system: $noise_reduction}
  blend:   {type: mix, amount: $mix}
  reels:   {graph: parts/capstan_drive, speed: $speed, depth: "= 0.2 % * wobble",
            capstan: 2.5 mm, roller: 13 mm, reel: 35 mm, range: 4 ms, bypass: "= mix == 0"}

# The dry signal rides the transport too, so that a partial mix does not flange.
connect:
  - in -> encoder -> deck -> worn -> skew -> decoder -> blend.wet
  - in -> blend.dry
  - blend -> reels -> out
