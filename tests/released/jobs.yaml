tapegraph: 1
seed: 3
jobs:
  - inputs: ["in*.flac"]
    graphs: [tc260, graphs/tape_echo.yaml]
    vary: {drive: [0 dB, 6 dB]}
    set: {noise: 0.5}
    format: pcm16
    tail: 0.1 s
    normalize: true
    peak: -1 dB
    strict: true
    output: out/{stem}-{graph}-{drive}-{noise}-{seed}.{ext}
  - {inputs: input.flac, graphs: revox_a77, preset: aligned.yaml, output: out/aligned.wav}
