import re
import subprocess
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import tapegraph
from tapegraph import Machine

RATE = 44100


def one_node(**node):
    return {"nodes": {"a": node}, "connect": "in -> a -> out"}


def test_measure_gives_a_filters_response_as_arrays(folder):
    found = tapegraph.measure(one_node(type="filter", frequency=1000), report="m.html")
    hz, db = found["response"]["hz"], found["response"]["db"]
    butterworth = -10 * np.log10(1 + (np.tan(np.pi * hz / 48000) / np.tan(np.pi / 48)) ** 4)
    assert db == pytest.approx(butterworth, abs=0.05)
    assert "Frequency response" in (folder / "m.html").read_text()


def test_compare_takes_machines_with_their_own_settings(song):
    graph = one_node(type="gain")
    first, second = tapegraph.compare([graph, Machine(graph, {"a.scale": 0.5})], song, RATE)[
        "variants"
    ]
    assert second["null_db"] == pytest.approx(20 * np.log10(0.5), abs=0.01)
    assert np.array_equal(second["output"], song / 2)
    assert "residual" not in first
    with pytest.raises(tapegraph.Error, match="nothing to compare"):
        tapegraph.compare("tc260", song, RATE)


def test_fit_finds_a_wow_in_arrays():
    sent = np.random.default_rng(0).normal(0, 0.03, 4 * RATE)
    deck = {
        "nodes": {"wow": {"type": "wow", "rate": 4, "depth": 0.2}, "reels": {"type": "transport"}},
        "connect": ["in -> reels -> out", "wow -> reels.speed"],
    }
    fitted = tapegraph.fit(sent, Machine(deck)(sent, RATE), sample_rate=RATE)
    assert fitted.data["flutter_rms_percent"] == pytest.approx(0.2 / np.sqrt(2), rel=0.1)
    assert fitted.machine["line_1.rate"] == pytest.approx(4, abs=0.05)
    assert fitted.real.shape == fitted.model.shape


def test_the_manuals_page_runs(folder, source):
    matplotlib.use("agg")
    page = (source / "docs/python.md").read_text()
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)), {})
    examples = np.load("examples.npy")
    assert examples.shape == (8, 2, 22050)
    assert not np.array_equal(examples[0], examples[4])
    assert (folder / "solvers.png").stat().st_size > 5000
    assert "Error against cost" in (folder / "solvers.html").read_text()


def test_the_actions_script_runs_suites_and_keeps_a_report(folder, source, monkeypatch):
    (folder / "my suites").mkdir()
    (folder / "my suites/a.yaml").write_text(
        "tapegraph: 1\ncases: [{name: a, graph: tc260, expect: {latency: {max: 1 ms}}}]"
    )
    monkeypatch.setenv("SUITES", "my suites/*.yaml\n")
    script = source / "tools/packaging/action/run-suites"
    assert subprocess.run([script, Path(tapegraph.__file__).parent]).returncode == 1
    assert "latency is" in (folder / "results/junit.xml").read_text()
    assert (folder / "results/failures.html").exists()


def test_tune_meets_a_suite_and_gives_a_preset(tmp_path):
    (tmp_path / "g.yaml").write_text(
        "tapegraph: 1\nnodes: {a: {type: gain}}\nconnect: in -> a -> out"
    )
    suite = tmp_path / "s.yaml"
    suite.write_text(
        "tapegraph: 1\ncases: [{name: c, graph: g.yaml, expect: {gain: {min: 2, max: 4}}}]"
    )
    result = tapegraph.tune(suite, "a.gain", report=tmp_path / "r.html")
    assert result["ok"]
    assert result["preset"].endswith("a.gain: 3 dB\n")
    assert "1 of 1 bounds are met" in (tmp_path / "r.html").read_text()
    assert not tapegraph.tune(suite, ["a.gain=-1dB..1dB"])["ok"]


def test_compare_takes_listed_variants_and_says_what_changed(song):
    rows = {"Half": {"a.scale": 0.5}, "Input": "dry"}
    graph = one_node(type="gain", scale=2)
    _, half, dry = tapegraph.compare(graph, song, RATE, variants=rows)["variants"]
    assert (half["label"], half["change"]["edits"][0]["name"]) == ("Half", "a.scale")
    assert np.array_equal(dry["output"], song)
