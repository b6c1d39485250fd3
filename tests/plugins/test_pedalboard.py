"""The VST3 plug-ins in a host that we did not write: pedalboard, which is built on JUCE."""

import os
from pathlib import Path

import numpy
import pedalboard
import pytest

import tapegraph

PLUGINS = Path(os.environ["TAPEGRAPH_VST3"])
RATE = 44100


def load(machine):
    bundle = PLUGINS / f"{machine}.vst3"
    # On Windows it takes only the file inside.
    plugin = pedalboard.load_plugin(str(next(bundle.glob("Contents/*/*.vst3"), bundle)))
    plugin.track = "0"  # an earlier instance may still live
    return plugin


def sound(channels):
    return numpy.random.default_rng(1).uniform(-0.2, 0.2, (channels, RATE // 4)).astype("float32")


def type_in(plugin, name, text):
    parameter = plugin.parameters[name]
    parameter.raw_value = parameter.get_raw_value_for_text(text)


@pytest.mark.parametrize("channels", [1, 2])
def test_it_gives_the_samples_of_render_with_its_latency_taken_out(channels):
    plugin = load("tc260")
    type_in(plugin, "drive_db", "4.1")
    type_in(plugin, "oversampling", "8x")
    expected = tapegraph.Machine("tc260", drive=4.1, oversampling="8x")(sound(channels), RATE)
    assert numpy.array_equal(plugin(sound(channels), RATE, buffer_size=500), expected)


def test_its_controls_have_units_and_its_state_comes_back():
    plugin = load("studer")
    assert plugin.name == "Studer A820"
    assert plugin.parameters["stock"].valid_values == ["sm900", "sm468"]
    plugin.speed_ips = 7.5
    plugin.stock = "sm468"
    state = plugin.raw_state
    plugin = load("studer")
    plugin.raw_state = state
    assert (plugin.speed_ips, plugin.stock) == (7.5, "sm468")
    expected = tapegraph.Machine("studer", speed=7.5, stock="sm468")(sound(2), RATE)
    assert numpy.array_equal(plugin(sound(2), RATE), expected)
