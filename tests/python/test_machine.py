import multiprocessing
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

from tapegraph import Error, Machine, TapeWarning, machines, read

RATE = 44100
HALF = {"nodes": {"a": {"type": "gain", "scale": 0.5}}, "connect": "in -> a -> out"}


@pytest.mark.parametrize("name", ["studer", "tc260", "space_echo", "worn_cassette"])
def test_a_call_gives_the_samples_of_render(folder, name):
    line = f"render {name} song.wav out.wav --set drive=3 --seed 7 --track 2"
    subprocess.run([sys.executable, "-m", "tapegraph", *line.split()], check=True)
    deck = Machine(name, drive="3 dB")
    samples, rate = read("song.wav")
    assert not np.array_equal(deck(samples, rate), read("out.wav")[0])
    assert np.array_equal(deck(samples, rate, seed=7, track=2), read("out.wav")[0])
    assert name in machines()


def test_mono_double_strided_and_empty_arrays_are_taken(song):
    deck = Machine(HALF)
    for array in (
        song[0],
        song.astype(np.float64),
        song[::-1, ::3],
        np.asfortranarray(song),
        song[:, :0],
    ):
        result = deck(array, RATE)
        assert result.dtype == np.float32
        assert np.array_equal(result, array / 2)


def test_wrong_arrays_are_named(song):
    deck = Machine(HALF)
    for array in (song.T, song.T[:40]):
        with pytest.raises(ValueError, match=r"looks like \(frames, channels\)"):
            deck(array, RATE)
    with pytest.raises(TypeError, match="int16"):
        deck(song.astype(np.int16), RATE)
    with pytest.raises(ValueError, match="seed"):
        deck(song, RATE, seed=-1)
    with pytest.raises(Error, match="outside the limits"):
        deck(song, 100)
    with pytest.warns(TapeWarning, match="not finite"):
        assert deck(np.array([np.nan, 1]), RATE).tolist() == [0, 0.5]


def test_a_graph_is_a_path_text_or_dict(folder, song):
    text = "tapegraph: 1\nnodes: {a: {type: gain, scale: 0.5}}\nconnect: in -> a -> out\n"
    (folder / "half.yaml").write_text(text)
    wrapped = {"nodes": {"deck": {"graph": "half.yaml"}}, "connect": ["in -> deck -> out"]}
    for graph in (text, "half.yaml", folder / "half.yaml", wrapped):
        assert np.array_equal(Machine(graph)(song, RATE), song / 2)
    with pytest.raises(Error, match=r"2:19: error.*did you mean 'gain'"):
        Machine(text.replace("gain", "gian"))


def test_parameters_are_listed_read_and_set(song):
    deck = Machine("tc260", speed="9.525 cm/s")
    drive = deck.parameters["drive"]
    assert (drive.unit, drive.min, drive.max, deck["speed"]) == ("dB", -40, 40, 3.75)
    deck.set({"tape.coercivity": "30 kA/m"}, solver="rk4")
    assert (deck["solver"], deck["tape.coercivity"]) == ("rk4", 30)
    with pytest.raises(Error, match="did you mean 'drive'"):
        deck.set(bias=3, drvie=1)
    with pytest.raises(AttributeError):
        deck.drive = 3
    assert deck["bias"] == 0
    fresh = Machine("tc260", {"tape.coercivity": 30}, speed="9.525 cm/s", solver="rk4")
    assert np.array_equal(deck(song, RATE), fresh(song, RATE))
    with pytest.warns(TapeWarning, match="no bias"):
        deck["oversampling"] = "1x"


def test_a_stream_is_the_whole_but_late_and_its_settings_glide(song):
    deck = Machine("cassette")
    late = deck.latency(RATE)
    blocks = [
        deck(block, RATE, reset=False) for block in np.split(song, [1, 700, 701, 9000], axis=1)
    ]
    with pytest.raises(Error, match="call reset"):
        deck(song, 48000, reset=False)
    assert np.array_equal(np.hstack(blocks)[:, late:], deck(song, RATE)[:, :-late])

    fader = Machine(HALF)
    fader(np.ones(100), RATE, reset=False)
    fader["a.scale"] = 1
    glide = fader(np.ones(4410), RATE, reset=False)
    assert glide[-1] == 1
    assert np.abs(np.diff(glide, prepend=0.5)).max() < 0.001


def test_a_stream_reports_an_intervention_once():
    nodes = {"d": {"type": "delay", "time": "1 ms"}, "up": {"type": "gain", "scale": 10}}
    howl = Machine({"nodes": nodes, "connect": ["in -> d -> out", "d -> up -> d"]})
    with pytest.warns(TapeWarning, match="ran away") as caught:
        for _ in range(3):
            howl(np.ones(4410), RATE, reset=False)
    assert len(caught) == 1


def test_a_folder_hides_no_machine_and_an_edited_file_changes_no_machine(folder, song):
    (folder / "tc260").mkdir()
    assert Machine("tc260").name == "tc260"
    assert pickle.loads(pickle.dumps(Machine("tc260")))["drive"] == 0
    for name, scale in (("a", 2), ("b", 3)):
        node = f"{{g: {{type: gain, scale: {scale}}}}}"
        (folder / f"{name}.yaml").write_text(
            f"tapegraph: 1\nnodes: {node}\nconnect: in -> g -> out"
        )
    params = {"part": {"default": "a", "choices": ["a", "b"]}}
    deck = Machine({"params": params, "nodes": {"n": {"graph": "$part"}}, "connect": "in->n->out"})
    (folder / "a.yaml").write_text("broken")
    (folder / "b.yaml").unlink()
    assert np.array_equal(deck(song, 32000), 2 * song)
    deck["part"] = "b"
    assert np.array_equal(deck(song, 32000), 3 * song)


def test_a_list_has_a_value_for_each_of_any_number_of_channels(folder, song):
    subprocess.run(["sox", "-M", "song.wav", "song.wav", "four.wav"], check=True)
    line = ["render", "studer", "four.wav", "out.wav", "--set", "drive=[0, 3, 6, 9]"]
    subprocess.run([sys.executable, "-m", "tapegraph", *line], check=True)
    later = Machine("studer")
    later(song, RATE)
    later["drive"] = np.arange(0, 10, 3)
    for deck in (Machine("studer", drive=[0, 3, 6, 9]), later, pickle.loads(pickle.dumps(later))):
        assert np.array_equal(deck(*read("four.wav")), read("out.wav")[0])
    fader = Machine({**HALF, "nodes": {"a": {"type": "gain", "scale": np.array([1.0, 2, 3])}}})
    assert fader(np.ones((3, 9)), RATE)[:, 0].tolist() == [1, 2, 3]


def test_a_chow_preset_is_read(folder):
    (folder / "hot.chowpreset").write_text(
        '<Preset name="Hot"><Parameters><PARAM id="drive" value="0.9"/></Parameters></Preset>'
    )
    assert Machine("chow", preset="hot.chowpreset")["drive"] == 0.9


def test_a_tap_has_its_nodes_rate_and_a_machine_has_a_drawing(song):
    deck = Machine("tc260")
    field, rate = deck.tap("head", song, RATE)
    assert (rate, field.shape) == (16 * RATE, (2, 16 * 22050))
    with pytest.raises(Error, match="did you mean 'head'"):
        deck.tap("haed", song, RATE)
    assert "hysteresis" in deck._repr_svg_()


def test_modules_load(folder, source, song):
    (folder / "third.dsp").write_text("process = *(0.25);")
    subprocess.run([source / "tools/faust/faust2module", "third.dsp", "m"], check=True)
    deck = Machine(HALF, {"a.type": "faust_third"}, modules="m")
    assert np.array_equal(pickle.loads(pickle.dumps(deck))(song, RATE, seed=3), song / 4)


def test_the_gil_is_released_and_threads_can_share_a_machine(song):
    deck = Machine("revox")
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda seed: deck(song, RATE, seed=seed), range(8)))
    assert all(
        np.array_equal(each, deck(song, RATE, seed=seed)) for seed, each in enumerate(results)
    )

    # With so long a turn, the main thread runs again only if the other lets go by itself.
    slow, done, interval = Machine("tc260", solver="reference"), [], sys.getswitchinterval()
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=lambda: done.append(slow(song[:, :5000], RATE)))
    thread.start()
    ran_meanwhile = not done
    sys.setswitchinterval(interval)
    thread.join()
    assert ran_meanwhile


def test_spawned_workers_and_a_dask_cluster_give_the_same_samples(song):
    deck = Machine("akai", seed=4)
    deck["drive"] = 5
    expected = deck(song, RATE)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert np.array_equal(pool.apply(deck, (song, RATE)), expected)
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        results = client.gather([client.submit(deck, song, RATE, seed=seed) for seed in (4, 5)])
    assert np.array_equal(results[0], expected)
    assert np.array_equal(results[1], deck(song, RATE, seed=5))


def test_a_whole_call_replays_a_reel_and_a_stream_is_refused():
    graph = {
        "nodes": {"tape": {"type": "reel", "direction": "backward"}},
        "connect": "in -> tape -> out",
    }
    machine = Machine(graph)
    samples = np.linspace(0, 1, 5000, dtype=np.float32)
    assert np.array_equal(machine(samples, 48000), samples[::-1])
    machine["tape.speed"] = "7.5 ips"
    assert machine(samples, 48000).shape == (10000,)
    with pytest.raises(Error, match="only a stream"):
        machine(samples, 48000, reset=False)


@pytest.mark.parametrize("reset", [True, False])
def test_the_meters_show_the_last_call_or_the_stream(reset):
    machine = Machine("revox", drive="3 dB")
    machine(
        10 ** (-14 / 20) * np.sin(2 * np.pi * 997 * np.arange(48000) / 48000), 48000, reset=reset
    )
    assert list(machine.meters) == ["vu", "mol", "sol"]
    assert machine.meters["vu"].now == pytest.approx(3, abs=0.02)
