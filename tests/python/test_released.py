"""Holds today's package to the release. tests/released/README.md lists what is frozen."""

import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

from tapegraph import read


@pytest.fixture
def frozen(source, tmp_path, monkeypatch):
    released = source / "tests/released"
    shutil.copytree(released / "b1d992d", tmp_path, dirs_exist_ok=True)
    shutil.copy(released / "input.flac", tmp_path)
    monkeypatch.chdir(tmp_path)
    subprocess.run(
        ["bash", "-c", 'source "$0"; make_inputs', released / "interface.sh"], check=True
    )
    return tmp_path


def test_a_released_program_prints_what_it_did(frozen):
    printed = subprocess.check_output([sys.executable, "-B", "program.py", "new.pickle"], text=True)
    assert printed == (frozen / "python.txt").read_text()


def test_a_released_pickle_opens_and_keeps_its_sound(frozen):
    deck, half = pickle.loads((frozen / "machines.pickle").read_bytes())
    samples, rate = read("mono.flac")
    assert np.abs(deck(samples, rate) - read("golden/pickle.flac")[0]).max() < 10 ** (-90 / 20)
    assert np.array_equal(half(samples, rate), samples / 2)
