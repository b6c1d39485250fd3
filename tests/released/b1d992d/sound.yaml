# Each new machine by its name, as a user's copy over today's parts, and as a copy with its parts.
# Every input outlasts one cycle of its machine's slowest wow. `make_inputs` repeats the clip to make them.
tapegraph: 1
input: stereo.flac
seed: 7
cases:
  - {name: adt, graph: adt, golden: golden/adt.flac}
  - {name: a copy of adt, graph: alone/adt.yaml, golden: golden/adt.flac}
  - {name: a copy of adt and its parts, graph: graphs/adt.yaml, golden: golden/adt.flac}
  - {name: akai, graph: akai, golden: golden/akai.flac}
  - {name: a copy of akai, graph: alone/akai.yaml, golden: golden/akai.flac}
  - {name: a copy of akai and its parts, graph: graphs/akai.yaml, golden: golden/akai.flac}
  - {name: cassette, graph: cassette, golden: golden/cassette.flac}
  - {name: a copy of cassette, graph: alone/cassette.yaml, golden: golden/cassette.flac}
  - {name: a copy of cassette and its parts, graph: graphs/cassette.yaml, golden: golden/cassette.flac}
  - {name: multitrack, graph: multitrack, input: eight.flac, golden: golden/multitrack.flac}
  - {name: a copy of multitrack, graph: alone/multitrack.yaml, input: eight.flac, golden: golden/multitrack.flac}
  - {name: a copy of multitrack and its parts, graph: graphs/multitrack.yaml, input: eight.flac, golden: golden/multitrack.flac}
  - {name: revox, graph: revox, golden: golden/revox.flac}
  - {name: a copy of revox, graph: alone/revox.yaml, golden: golden/revox.flac}
  - {name: a copy of revox and its parts, graph: graphs/revox.yaml, golden: golden/revox.flac}
  - {name: sound_on_sound, graph: sound_on_sound, set: {time: 0.5 s}, golden: golden/sound_on_sound.flac}
  - {name: a copy of sound_on_sound, graph: alone/sound_on_sound.yaml, set: {time: 0.5 s}, golden: golden/sound_on_sound.flac}
  - {name: a copy of sound_on_sound and its parts, graph: graphs/sound_on_sound.yaml, set: {time: 0.5 s}, golden: golden/sound_on_sound.flac}
  - {name: space_echo, graph: space_echo, golden: golden/space_echo.flac}
  - {name: a copy of space_echo, graph: alone/space_echo.yaml, golden: golden/space_echo.flac}
  - {name: a copy of space_echo and its parts, graph: graphs/space_echo.yaml, golden: golden/space_echo.flac}
  - {name: studer, graph: studer, golden: golden/studer.flac}
  - {name: a copy of studer, graph: alone/studer.yaml, golden: golden/studer.flac}
  - {name: a copy of studer and its parts, graph: graphs/studer.yaml, golden: golden/studer.flac}
  - {name: tascam, graph: tascam, golden: golden/tascam.flac}
  - {name: a copy of tascam, graph: alone/tascam.yaml, golden: golden/tascam.flac}
  - {name: a copy of tascam and its parts, graph: graphs/tascam.yaml, golden: golden/tascam.flac}
  - {name: worn_cassette, graph: worn_cassette, golden: golden/worn_cassette.flac}
  - {name: a copy of worn_cassette, graph: alone/worn_cassette.yaml, golden: golden/worn_cassette.flac}
  - {name: a copy of worn_cassette and its parts, graph: graphs/worn_cassette.yaml, golden: golden/worn_cassette.flac}
  - {name: akai with crunch, graph: akai, preset: crunch, input: mono.flac, golden: golden/akai-crunch.flac}
  - {name: akai with home_movie, graph: akai, preset: home_movie, input: mono.flac, golden: golden/akai-home_movie.flac}
  - {name: akai with serviced, graph: akai, preset: serviced, input: mono.flac, golden: golden/akai-serviced.flac}
  - {name: cassette with glovebox, graph: cassette, preset: glovebox, input: mono.flac, golden: golden/cassette-glovebox.flac}
  - {name: cassette with metal, graph: cassette, preset: metal, input: mono.flac, golden: golden/cassette-metal.flac}
  - {name: cassette with mixtape, graph: cassette, preset: mixtape, input: mono.flac, golden: golden/cassette-mixtape.flac}
  - {name: revox with archive, graph: revox, preset: archive, input: long.flac, golden: golden/revox-archive.flac}
  - {name: revox with long_play, graph: revox, preset: long_play, input: long.flac, golden: golden/revox-long_play.flac}
  - {name: revox with warm, graph: revox, preset: warm, input: mono.flac, golden: golden/revox-warm.flac}
  - {name: studer with drums, graph: studer, preset: drums, input: mono.flac, golden: golden/studer-drums.flac}
  - {name: studer with glue, graph: studer, preset: glue, input: mono.flac, golden: golden/studer-glue.flac}
  - {name: studer with master, graph: studer, preset: master, input: mono.flac, golden: golden/studer-master.flac}
  - {name: tascam with blown_out, graph: tascam, preset: blown_out, input: mono.flac, golden: golden/tascam-blown_out.flac}
  - {name: tascam with demo, graph: tascam, preset: demo, input: mono.flac, golden: golden/tascam-demo.flac}
  - {name: tascam with lo_fi, graph: tascam, preset: lo_fi, input: mono.flac, golden: golden/tascam-lo_fi.flac}
  - {name: a machine from fit, graph: fitted.yaml, input: long.flac, golden: golden/fitted.flac}
  - {name: the plug-in's graph, graph: deck.lv2/graphs/deck.yaml, preset: deck.lv2/preset.yaml, seed: 5, track: 2,
     set: {drive: 3 dB}, input: mono.flac, golden: golden/deck.flac}
