"""A program that calls all of the Python package. It prints what it learns, and pickles machines."""

import pickle
import sys
import warnings

import numpy as np

import tapegraph

samples, rate = tapegraph.read("mono.flac")
deck = tapegraph.Machine(
    "cassette", {"replay.gap": "1.2 um"}, preset="mixtape", seed=5, track=2, modules=[], drive=3
)
deck["bias"] = "1 dB"
deck.set({"wobble": 2}, noise=0.5)
half = {"nodes": {"a": {"type": "gain", "scale": 0.5}}, "connect": "in -> a -> out"}
with open(sys.argv[1], "wb") as file:
    pickle.dump([deck, tapegraph.Machine(half)], file)

drive = deck.parameters["drive"]
print(deck.name, deck["stock"], deck.latency(rate), isinstance(drive, tapegraph.Parameter))
print(drive.name, drive.value, drive.unit, drive.min, drive.max, drive.choices, bool(drive.help))
print(deck.parameter("replay.gap").value, "studer" in tapegraph.machines(), repr(deck))
whole = deck(samples[0], rate, seed=1, track=0)
field, inner_rate = deck.tap("record.head", samples, rate)
stream = deck(samples, rate, reset=False)
deck.reset()
print(whole.dtype, whole.shape, field.shape, inner_rate, stream.shape, f"{np.std(whole):.4f}")

short = samples[:, :22050]
study = tapegraph.compare("tc260", short, rate, vary={"drive": [0, 6]}, baseline="0", report="")
variant = study["variants"][1]
print(variant["label"], variant["output"].shape, variant["residual"].shape)
print(sorted(tapegraph.measure(half, 48000, level=-30)["response"]))
probe, probe_rate = tapegraph.probe()
print(probe.shape, probe_rate, tapegraph.Fit.__match_args__, bool(tapegraph.__version__))

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    tapegraph.Machine("tc260", oversampling="1x")
print(caught[0].category is tapegraph.TapeWarning)
try:
    tapegraph.fit(short, sample_rate=rate, start="akai", report="")
except tapegraph.Error:
    print("a fit needs a pair")
