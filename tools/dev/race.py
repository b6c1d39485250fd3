"""race.py [ROUNDS]: times this build against the latest release, as whole processes in turn.

The release is built from git into build/race. Each row gives the ratio of the median times, on 60 s
of 24-bit music at 48 kHz, and says whether the two outputs are the same to the bit.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

RELEASE = "b1d992d"
ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build" / "race"
PROGRAMS = {"old": WORK / "build/bin/tapegraph", "new": ROOT / "build/bin/tapegraph"}
MUSIC = "/usr/share/sonic-pi/samples/loop_garzul.flac"
MACHINES = ["studer", "revox", "akai", "tascam", "cassette", "space_echo", "tc260", "chow"]


def call(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, cwd=WORK).stdout


def prepare() -> None:
    (WORK / "source").mkdir(parents=True, exist_ok=True)
    if not PROGRAMS["old"].exists():
        call("git", "-C", ROOT, "archive", "--output", WORK / "source.tar", RELEASE)
        call("tar", "-xf", "source.tar", "-C", "source")
        call("cmake", "-S", "source", "-B", "build", "-G", "Ninja", "-DTAPEGRAPH_TESTS=OFF")
        call("cmake", "--build", "build", "--target", "tapegraph")
    for name, channels in (("in.wav", "2"), ("in.flac", "2"), ("eight.wav", "8")):
        effects = ["gain", "-6", "repeat", "9", "trim", "0", "60"]
        call("sox", MUSIC, "-r", "48000", "-b", "24", "-c", channels, name, *effects)


def race(machine: str, source: str, cores: int, rounds: int) -> str:
    place = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))
    outputs = {name: WORK / (name + Path(source).suffix) for name in PROGRAMS}
    times: dict[str, list[float]] = {name: [] for name in PROGRAMS}
    for name in [*PROGRAMS] * rounds:
        outputs[name].unlink(missing_ok=True)
        start = time.perf_counter()
        call("taskset", "-c", place, PROGRAMS[name], "render", machine, source, outputs[name])
        times[name].append(time.perf_counter() - start)
    old, new = map(statistics.median, times.values())
    same = outputs["old"].read_bytes() == outputs["new"].read_bytes()
    return f"{old / new:.2f} ({old:.3f} and {new:.3f} s), {'the same' if same else 'other'} bits"


def main(rounds: int) -> None:
    prepare()
    rows = [(machine, "in.wav", 1) for machine in MACHINES] + [("multitrack", "eight.wav", 1)]
    rows += [(machine, "in.flac", 2) for machine in MACHINES]
    has_avx512 = "AVX-512" in call(PROGRAMS["new"], "--version")
    for instructions in ["AVX2", "AVX-512"] if has_avx512 else ["AVX2"]:
        os.environ["TAPEGRAPH_INSTRUCTION_SET"] = instructions
        for machine, source, cores in rows:
            result = race(machine, source, cores, rounds)
            print(f"{instructions:8} {machine:11} {source:10} {cores} core(s): {result}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 11)
