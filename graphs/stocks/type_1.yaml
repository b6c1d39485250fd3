# A ferric cassette, IEC type I. docs/real-machines.md says where the figures come from.
thickness: 5 um
total_thickness: 17 um
coercivity: 30 kA/m
remanence: 130 kA/m
perpendicular: 0.63
hiss: -53.3 dB
unevenness: -44.3 dB
