# RTM SM900: a studio tape of high output. docs/real-machines.md says where the figures come from.
thickness: 17.5 um
total_thickness: 50 um
coercivity: 30 kA/m
remanence: 160 kA/m
perpendicular: 0.8
hiss: -39.5 dB
unevenness: -59 dB
