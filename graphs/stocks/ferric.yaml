# Quarter-inch ferric tape of the 1960s and 70s. docs/real-machines.md says where the figures come from.
thickness: 10 um
total_thickness: 35 um
coercivity: 27 kA/m
remanence: 111 kA/m
perpendicular: 0.8
hiss: -48.5 dB
unevenness: -52 dB
