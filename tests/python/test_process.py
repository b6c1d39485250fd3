"""The package as a guest in a process: signals, forks, the exit, descriptors and cores."""

import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import tapegraph

START = """
import os, signal, sys, threading, time
import numpy as np, tapegraph
deck = tapegraph.Machine("tc260")
x = np.random.default_rng(0).uniform(-0.1, 0.1, (2, 48000)).astype(np.float32)
def for_ever(work):
    def loop():
        while True:
            work()
    threading.Thread(target=loop, daemon=True).start()
    time.sleep(0.1)
"""
BUSY = [
    "deck(x, 48000)",
    "deck(x, 48000, reset=False)",
    "deck.set(drive=1)",
    "tapegraph.read('song.flac')",
    "tapegraph.measure('revox')",
]


def run(script, start=START, **environment):
    done = subprocess.run(
        [sys.executable, "-B", "-c", start + textwrap.dedent(script)],
        capture_output=True,
        text=True,
        timeout=600,
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize(
    "call",
    [
        "slow(long, 48000)",
        "slow(long, 48000, reset=False)",
        "tapegraph.measure(slow)",
        "tapegraph.compare([slow, deck], long, 48000)",
        "tapegraph.fit(probe, replay, sample_rate=48000)",
        "tapegraph.read('pipe')",
    ],
)
def test_ctrl_c_ends_a_long_call(folder, call):
    # The clock is the process's own, so that a busy computer does not count.
    done = run(f"""
        slow = tapegraph.Machine("tc260", solver="reference")
        long = np.tile(x[:1], 120)
        probe = tapegraph.probe()[0]
        replay = tapegraph.Machine("chow")(probe, 48000) if "fit" in {call!r} else None
        os.mkfifo("pipe")
        os.open("pipe", os.O_RDWR)
        def interrupt():
            global sent
            sent = time.process_time()
            os.kill(os.getpid(), signal.SIGINT)
        threading.Timer(0.5, interrupt).start()
        try:
            {call}
        except KeyboardInterrupt:
            print((time.process_time() - sent) / len(os.sched_getaffinity(0)))
        assert deck(x, 48000).shape == x.shape
    """)
    assert float(done.stdout) < 2


@pytest.mark.parametrize("work", BUSY)
def test_a_child_renders_whatever_another_thread_was_doing(folder, work):
    run(f"""
        expected = tapegraph.Machine("akai")(x[:, :999], 48000)
        for_ever(lambda: {work})
        for _ in range(15):
            if (child := os.fork()) == 0:
                signal.alarm(60)
                deck(tapegraph.read("song.flac")[0][:, :999], 44100)
                same = np.array_equal(tapegraph.Machine("akai")(x[:, :999], 48000), expected)
                os._exit(0 if same else 1)
            assert os.waitpid(child, 0)[1] == 0
    """)


@pytest.mark.parametrize("work", BUSY)
def test_the_exit_is_clean_while_a_daemon_thread_is_in_a_call(folder, work):
    assert run(f"for_ever(lambda: {work})").stderr == ""


def test_reading_leaves_standard_error_alone(folder):
    done = run("""
        for_ever(lambda: tapegraph.read("song.flac"))
        for _ in range(3000):
            os.write(2, b"x")
            time.sleep(0.0001)
    """)
    assert done.stderr == "x" * 3000


@pytest.mark.parametrize(
    "load", ["import tapegraph", "ctypes.CDLL(BUILD + '/lib/lv2/studer.lv2/tapegraph.so')"]
)
def test_loading_leaves_the_cores_alone(load):
    build = os.path.dirname(os.path.dirname(os.path.dirname(tapegraph.__file__)))
    start = f"import ctypes, os\nBUILD = {build!r}\nbefore = os.sched_getaffinity(0)\n"
    run(f"{load}\nassert os.sched_getaffinity(0) == before", start, OMP_PROC_BIND="true")


def test_floats_on_an_integer_scale_are_noticed(song):
    with pytest.warns(tapegraph.TapeWarning, match="full scale is 1.0"):
        tapegraph.Machine("studer")(song * 32768, 44100)


def test_any_name_is_a_name(folder, song):
    name = os.fsdecode(b"caf\xe9")
    os.mkdir(name)
    os.rename("song.wav", name + "/a.wav")
    (folder / name / "wire.yaml").write_text("tapegraph: 1\nconnect: in -> out")
    samples, rate = tapegraph.read(os.fsencode(name + "/a.wav"))
    assert np.array_equal(tapegraph.Machine(name + "/wire.yaml")(samples, rate), song)


def test_ffmpeg_is_heard_where_children_are_ignored(folder):
    subprocess.run(["ffmpeg", "-v", "error", "-i", "song.wav", "song.m4a"], check=True)
    done = run("""
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        print(tapegraph.read("song.m4a")[0].shape)
    """)
    assert done.stdout == "(2, 22050)\n"


def test_a_report_replaces_no_input(folder):
    (folder / "g.yaml").write_text("tapegraph: 1\nconnect: in -> out")
    for study in (
        lambda: tapegraph.measure("g.yaml", report="g.yaml"),
        lambda: tapegraph.compare(["g.yaml", "chow"], "song.wav", report="song.wav"),
        lambda: tapegraph.fit("song.wav", "song.flac", report="song.flac"),
    ):
        with pytest.raises(tapegraph.Error, match="would replace"):
            study()
