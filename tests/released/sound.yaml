# Each machine by its name, and as a user's copy of its released file.
tapegraph: 1
input: input.flac
seed: 7
tail: 0.2 s
cases:
  - {name: akai_4000d, graph: akai_4000d, golden: golden/akai_4000d.flac}
  - {name: a copy of akai_4000d, graph: graphs/akai_4000d.yaml, golden: golden/akai_4000d.flac}
  - {name: arctan, graph: arctan, golden: golden/arctan.flac}
  - {name: a copy of arctan, graph: graphs/arctan.yaml, golden: golden/arctan.flac}
  - {name: chow, graph: chow, golden: golden/chow.flac}
  - {name: a copy of chow, graph: graphs/chow.yaml, golden: golden/chow.flac}
  - {name: echoplex, graph: echoplex, set: {time: 60 ms}, golden: golden/echoplex.flac}
  - {name: a copy of echoplex, graph: graphs/echoplex.yaml, set: {time: 60 ms}, golden: golden/echoplex.flac}
  - {name: flanger, graph: flanger, golden: golden/flanger.flac}
  - {name: a copy of flanger, graph: graphs/flanger.yaml, golden: golden/flanger.flac}
  - {name: generations, graph: generations, golden: golden/generations.flac}
  - {name: a copy of generations, graph: graphs/generations.yaml, golden: golden/generations.flac}
  - {name: multiband, graph: multiband, golden: golden/multiband.flac}
  - {name: a copy of multiband, graph: graphs/multiband.yaml, golden: golden/multiband.flac}
  - {name: revox_a77, graph: revox_a77, golden: golden/revox_a77.flac}
  - {name: a copy of revox_a77, graph: graphs/revox_a77.yaml, golden: golden/revox_a77.flac}
  - {name: studer_a820, graph: studer_a820, golden: golden/studer_a820.flac}
  - {name: a copy of studer_a820, graph: graphs/studer_a820.yaml, golden: golden/studer_a820.flac}
  - {name: studio_spatial, graph: studio_spatial, golden: golden/studio_spatial.flac}
  - {name: a copy of studio_spatial, graph: graphs/studio_spatial.yaml, golden: golden/studio_spatial.flac}
  - {name: tape_echo, graph: tape_echo, set: {time: 60 ms}, golden: golden/tape_echo.flac}
  - {name: a copy of tape_echo, graph: graphs/tape_echo.yaml, set: {time: 60 ms}, golden: golden/tape_echo.flac}
  - {name: tape_stop, graph: tape_stop, set: {start: 0.05 s, duration: 0.3 s}, golden: golden/tape_stop.flac}
  - {name: a copy of tape_stop, graph: graphs/tape_stop.yaml, set: {start: 0.05 s, duration: 0.3 s}, golden: golden/tape_stop.flac}
  - {name: tascam_424, graph: tascam_424, golden: golden/tascam_424.flac}
  - {name: a copy of tascam_424, graph: graphs/tascam_424.yaml, golden: golden/tascam_424.flac}
  - {name: tc260, graph: tc260, golden: golden/tc260.flac}
  - {name: a copy of tc260, graph: graphs/tc260.yaml, golden: golden/tc260.flac}
  - {name: arctan with band, graph: arctan, preset: band, golden: golden/arctan-band.flac}
  - {name: arctan with drums, graph: arctan, preset: drums, golden: golden/arctan-drums.flac}
  - {name: arctan with vocals, graph: arctan, preset: vocals, golden: golden/arctan-vocals.flac}
  - {name: studer_a820 with bump_band, graph: studer_a820, preset: bump_band, golden: golden/studer_a820-bump_band.flac}
  - {name: studer_a820 with bump_drums, graph: studer_a820, preset: bump_drums, golden: golden/studer_a820-bump_drums.flac}
  - {name: studer_a820 with bump_j37, graph: studer_a820, preset: bump_j37, golden: golden/studer_a820-bump_j37.flac}
  - {name: studer_a820 with bump_vocals, graph: studer_a820, preset: bump_vocals, golden: golden/studer_a820-bump_vocals.flac}
  - {name: a preset from align, graph: revox_a77, preset: aligned.yaml, golden: golden/aligned.flac}
  - {name: tc260 on rk2, graph: tc260, set: {solver: rk2, speed: 3.75 ips, drive: 6 dB}, golden: golden/tc260-rk2.flac}
  - {name: tc260 on rk4, graph: tc260, set: {solver: rk4, speed: 3.75 ips, drive: 6 dB}, golden: golden/tc260-rk4.flac}
  - {name: tc260 on nr4, graph: tc260, set: {solver: nr4, speed: 3.75 ips, drive: 6 dB}, golden: golden/tc260-nr4.flac}
  - {name: tc260 on nr8, graph: tc260, set: {solver: nr8, speed: 3.75 ips, drive: 6 dB}, golden: golden/tc260-nr8.flac}
  - {name: tc260 on stn, graph: tc260, set: {solver: stn, speed: 3.75 ips, drive: 6 dB}, golden: golden/tc260-stn.flac}
