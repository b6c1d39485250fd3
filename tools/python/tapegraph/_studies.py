"""`measure`, `compare`, `fit` and `tune`. Their results have the keys of the command's `--json`."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from tapegraph import _core
from tapegraph._arrays import Path, Samples, planar, read, warn
from tapegraph._machine import COMMAND, Graph, Machine, Value, text_of

Sound = Path | npt.ArrayLike


def _machine_of(machine: Machine | Graph) -> Machine:
    return machine if isinstance(machine, Machine) else Machine(machine)


def _sound_of(sound: Sound, sample_rate: float | None) -> tuple[Samples, float]:
    if isinstance(sound, str | os.PathLike):
        return read(sound)
    if sample_rate is None:
        raise ValueError("an array of samples needs a sample_rate")
    return planar(sound), float(sample_rate)


def _with_arrays(node: Any) -> Any:
    """A list of points becomes a dict of arrays, with NaN for a missing reading."""
    if isinstance(node, dict):
        return {key: _with_arrays(value) for key, value in node.items()}
    if not isinstance(node, list):
        return node
    if node and all(
        isinstance(point, dict)
        and not any(isinstance(value, str | list) for value in point.values())
        for point in node
    ):
        return {
            key: np.array([np.nan if point[key] is None else point[key] for point in node])
            for key in node[0]
        }
    return [_with_arrays(item) for item in node]


def _result_of(text: str) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(text)
    warn(
        (
            each["message"]
            for each in result.get("diagnostics", ())
            if each["severity"] == "warning"
        ),
        stacklevel=4,
    )
    return {key: _with_arrays(value) for key, value in result.items()}


def measure(
    machine: Machine | Graph, sample_rate: float = 48000, *, level: float = -20, report: Path = ""
) -> dict[str, Any]:
    """Measure a machine as a service bench would. A curve is a dict of arrays: `result["response"]["hz"]`.

    `level` is that of the tones for the response, in dBFS. `report` names an HTML file to write.
    """
    return _result_of(
        _machine_of(machine)._runner.measure(float(sample_rate), level, os.fspath(report))
    )


def compare(
    machines: Machine | Graph | Sequence[Machine | Graph],
    sound: Sound,
    sample_rate: float | None = None,
    *,
    vary: Mapping[str, Iterable[Value]] | None = None,
    variants: Mapping[str, Mapping[str, Value] | str] | None = None,
    baseline: str = "",
    report: Path = "",
) -> dict[str, Any]:
    """Null-test machines, or values of their parameters, against a baseline, on an array or a file.

    `variants` adds rows by their labels: each is settings, or a list as `--variant` takes it, such as "dry".
    Each of `result["variants"]` also has the arrays "output" and, unless it is a baseline, "residual".
    """
    listed = [machines] if isinstance(machines, Machine | str | os.PathLike | Mapping) else machines
    named: dict[str, _core.Runner] = {}
    for place, machine in enumerate(map(_machine_of, listed), start=1):
        named[f"{machine.name} ({place})" if machine.name in named else machine.name] = (
            machine._runner
        )
    if not named:
        raise ValueError("there is no machine to compare")
    varied = [name + "=" + ",".join(map(text_of, values)) for name, values in (vary or {}).items()]
    rows = [
        (
            label,
            row if isinstance(row, str) else ",".join(f"{k}={text_of(v)}" for k, v in row.items()),
        )
        for label, row in (variants or {}).items()
    ]
    samples, rate = _sound_of(sound, sample_rate)
    if samples.size == 0:
        raise ValueError("there are no samples to compare on")
    input_file = os.fspath(sound) if isinstance(sound, str | os.PathLike) else ""
    text, sounds = _core.compare(
        list(named.items()), samples, rate, varied, rows, baseline, os.fspath(report), input_file
    )
    result = _result_of(text)
    for variant, (output, residual) in zip(result["variants"], sounds, strict=True):
        variant.update({"output": output} | ({"residual": residual} if residual.size else {}))
    return result


def probe() -> tuple[Samples, int]:
    """The best signal to record on a deck for `fit`, and its sample rate."""
    return _core.probe(), 48000


@dataclass(frozen=True)
class Fit:
    """A fitted machine. `real` and `model` are the part that was held out, without its wow."""

    machine: Machine
    yaml: str
    data: dict[str, Any]
    real: Samples
    model: Samples


def fit(
    *sounds: Sound,
    sample_rate: float | None = None,
    start: Machine | Graph = "revox",
    report: Path = "",
) -> Fit:
    """Fit a machine to pairs of arrays or files: what was sent to a deck, and then its replay."""
    recordings = [
        (
            os.fspath(sound) if isinstance(sound, str | os.PathLike) else f"array {place}",
            *_sound_of(sound, sample_rate),
        )
        for place, sound in enumerate(sounds, start=1)
    ]
    text, yaml, real, model = _core.fit(_machine_of(start)._runner, recordings, os.fspath(report))
    return Fit(Machine(yaml), yaml, _result_of(text), real, model)


def tune(
    suite: Path,
    free: str | Iterable[str] = (),
    *,
    modules: Path | Iterable[Path] = (),
    report: Path = "",
) -> dict[str, Any]:
    """Change the free values of a suite's graph until it meets the suite's bounds.

    `free` is as for the command's `--free`. `result["ok"]` says whether every bound is met, and
    `result["preset"]` is the text of a preset.
    """
    folders = [modules] if isinstance(modules, str | os.PathLike) else modules
    return _result_of(
        _core.tune(
            os.fspath(suite),
            free.split(",") if isinstance(free, str) else list(free),
            os.fspath(report),
            [os.path.abspath(folder) for folder in folders],
            COMMAND,
        )
    )
