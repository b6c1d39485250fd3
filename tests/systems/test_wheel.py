"""An installed wheel, on any system. It needs no other program."""

import subprocess
import sys
import wave

import numpy

import tapegraph


def test_the_package_gives_the_samples_of_its_own_command(tmp_path):
    song = tmp_path / "pièce 曲.wav"
    with wave.open(str(song), "wb") as file:
        file.setparams((2, 2, 48000, 0, "NONE", ""))
        file.writeframes(numpy.random.default_rng(0).integers(-8000, 8000, 48000, "<i2").tobytes())
    command = ["render", "studer", song, tmp_path / "out.wav", "--format=float", "--set=drive=6"]
    subprocess.run([sys.executable, "-m", "tapegraph", *command], check=True)
    samples, rate = tapegraph.read(song)
    taped = tapegraph.Machine("studer", drive=6)(samples, rate)
    assert numpy.array_equal(taped, tapegraph.read(tmp_path / "out.wav")[0])
    assert 0.5 < taped.std() / samples.std() < 1.1


def test_the_command_s_exit_code_comes_through():
    assert subprocess.run([sys.executable, "-m", "tapegraph", "check", "nothing"]).returncode == 2
