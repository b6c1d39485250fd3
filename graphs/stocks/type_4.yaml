# A metal cassette, IEC type IV. docs/real-machines.md says where the figures come from.
thickness: 4 um
total_thickness: 17 um
coercivity: 88 kA/m
remanence: 242 kA/m
perpendicular: 0.55
hiss: -58.7 dB
unevenness: -50.4 dB
