# A chrome or cobalt cassette, IEC type II. docs/real-machines.md says where the figures come from.
thickness: 5 um
total_thickness: 17 um
coercivity: 48 kA/m
remanence: 130 kA/m
perpendicular: 0.55
hiss: -55.4 dB
unevenness: -47.2 dB
