# RTM SM468: a studio tape for archives. docs/real-machines.md says where the figures come from.
thickness: 14.5 um
total_thickness: 50 um
coercivity: 27 kA/m
remanence: 147 kA/m
perpendicular: 0.8
hiss: -41.3 dB
unevenness: -57 dB
