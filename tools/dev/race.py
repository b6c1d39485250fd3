"""race.py [ROUNDS]: times this build against the latest release, as whole processes in turn.

The release is built from git into build/race. Each row gives the ratio of the median times, and for
a render the peak of the difference between the two outputs. The music is 24-bit, at 48 kHz.
TAPEGRAPH names another program to time in place of this build's, such as a package's.
"""

import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

RELEASE = "b1d992d"
ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build" / "race"
OLD = WORK / "build/bin/tapegraph"
NEW = Path(os.environ.get("TAPEGRAPH", ROOT / "build/bin/tapegraph")).resolve()
MUSIC = "/usr/share/sonic-pi/samples/loop_garzul.flac"
MACHINES = ["studer", "revox", "akai", "tascam", "cassette", "space_echo", "tc260", "chow"]
INPUTS = {"in.wav": (2, 60), "in.flac": (2, 60), "eight.wav": (8, 60), "short.wav": (2, 0.1)}
GRAPHS = {
    "automated.yaml": "extends: studer\n"
    "automation: {drive: {points: [[0 s, 0 dB], [1 s, 6 dB], [2 s, 0 dB]], repeat: true}}",
    "following.yaml": "nodes: {level: {type: envelope}, "
    "deck: {graph: studer, drive: '= 6 dB - 12 dB * @level'}}\n"
    "connect: [in -> level, in -> deck -> out]",
}

Command = list[str | Path]


def call(*command: str | Path) -> str:
    done = subprocess.run(command, check=True, capture_output=True, text=True, cwd=WORK)
    return done.stdout + done.stderr


def prepare() -> None:
    (WORK / "source").mkdir(parents=True, exist_ok=True)
    if not OLD.exists():
        call("git", "-C", ROOT, "archive", "--output", WORK / "source.tar", RELEASE)
        call("tar", "-xf", "source.tar", "-C", "source")
        call("cmake", "-S", "source", "-B", "build", "-G", "Ninja", "-DTAPEGRAPH_TESTS=OFF")
        call("cmake", "--build", "build", "--target", "tapegraph")
    for name, (channels, seconds) in INPUTS.items():
        effects = ["gain", "-6", "repeat", "9", "trim", "0", str(seconds)]
        call("sox", MUSIC, "-r", "48000", "-b", "24", "-c", str(channels), name, *effects)
    for name, text in GRAPHS.items():
        (WORK / name).write_text(f"tapegraph: 1\n{text}\n")


def seconds_of(command: Command, cores: int) -> float:
    """The cores are set here, as `taskset` would add its own start to a short render."""
    if command[1] == "render":
        (WORK / command[-1]).unlink(missing_ok=True)
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    start = time.perf_counter()
    call(*command)
    seconds = time.perf_counter() - start
    os.sched_setaffinity(0, allowed)
    return seconds


def race(first: tuple[Command, int], second: tuple[Command, int], rounds: int) -> str:
    """Each is a command and its number of cores."""
    times = [(seconds_of(*first), seconds_of(*second)) for _ in range(rounds)]
    slow, fast = map(statistics.median, zip(*times, strict=True))
    return f"{slow / fast:.2f} ({slow * 1000:.1f} and {fast * 1000:.1f} ms)"


def race_render(graph: str, source: str, rounds: int) -> str:
    old: Command = [OLD, "render", graph, source, "old.wav"]
    new: Command = [NEW, "render", graph, source, "new.wav"]
    ratio = race((old, 1), (new, 1), rounds)
    levels = call("sox", "-m", "-v", "1", "old.wav", "-v", "-1", "new.wav", "-n", "stats")
    peak = re.findall(r"Pk lev dB +(\S+)", levels)[0]
    return f"{ratio}, within {peak} dBFS"


def main(rounds: int) -> None:
    prepare()
    has_avx512 = "AVX-512" in call(NEW, "--version")
    for instructions in ["AVX2", "AVX-512"] if has_avx512 else ["AVX2"]:
        os.environ["TAPEGRAPH_INSTRUCTION_SET"] = instructions
        print(f"{instructions}, on one core, against the release:")
        for machine in MACHINES:
            print(f"  {machine:15}", race_render(machine, "in.wav", rounds))
        print(f"  {'multitrack':15}", race_render("multitrack", "eight.wav", rounds))
        print(f"  {'0.1 s of studer':15}", race_render("studer", "short.wav", 10 * rounds))
        measured = race(([OLD, "measure", "revox"], 1), ([NEW, "measure", "revox"], 1), rounds)
        print(f"  {'measure revox':15}", measured)
        print(f"{instructions}, FLAC to FLAC, on two cores against one:")
        for graph in ["studer", *GRAPHS]:
            render: Command = [NEW, "render", graph, "in.flac", "new.flac"]
            print(f"  {graph:15}", race((render, 1), (render, 2), rounds))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 11)
