"""A tape machine as a callable."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from tapegraph import _core
from tapegraph._arrays import Path, Samples, planar, warn

COMMAND = os.path.join(
    os.path.dirname(__file__), "bin", "tapegraph.exe" if os.name == "nt" else "tapegraph"
)

Graph = Path | Mapping[str, Any]
Value = str | float | bool | Sequence[str | float]


@dataclass(frozen=True)
class Parameter:
    """A control. `value`, `min` and `max` are in `unit`; an end without a limit is infinite."""

    name: str
    value: float | bool | str
    unit: str
    min: float
    max: float
    choices: tuple[str, ...]
    help: str


@dataclass(frozen=True)
class Meter:
    """A meter's levels, in decibels over its reference. `loud` is that of the loud passages."""

    name: str
    unit: str
    now: float
    peak: float
    loud: float


def machines() -> list[str]:
    """The names of the shipped machines."""
    return _core.machines(COMMAND)


def text_of(value: object) -> str:
    """A value as it would follow `--set NAME=`."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(text_of, value)) + "]"
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def _plain(value: object) -> object:
    """What JSON cannot write by itself, in a graph that is a dict."""
    return value.tolist() if isinstance(value, np.ndarray) else text_of(value)


def _located(path: Path) -> str:
    """A file's path holds in any working folder. Anything else is a shipped name."""
    return os.path.abspath(path) if os.path.isfile(path) else os.fspath(path)


def _whole_number(name: str, value: int, bits: int) -> int:
    if not isinstance(value, int | np.integer) or not 0 <= int(value) < 2**bits:
        raise ValueError(f"the {name} is a whole number from 0 to 2**{bits} - 1, and not {value!r}")
    return int(value)


class Machine:
    """A tape machine. Threads may share one, and it can be pickled, without its stream.

    `graph` is a shipped name, a path, YAML text or a dict. Other keywords set parameters, as in
    `drive="6 dB"`; a bare number is in the parameter's unit. `settings` does the same for names with a dot, and
    `modules` lists folders of node modules. A mistake raises `Error`.
    """

    __slots__ = ("_recipe", "_runner", "_stream_channels")
    _recipe: dict[str, Any]
    _runner: _core.Runner
    _stream_channels: int

    def __init__(
        self,
        graph: Graph,
        settings: Mapping[str, Value] | None = None,
        *,
        preset: Path = "",
        seed: int = 0,
        track: int = 0,
        modules: Path | Iterable[Path] = (),
        **more: Value,
    ) -> None:
        if isinstance(graph, Mapping):
            graph = json.dumps(
                {"tapegraph": 1, **graph}, ensure_ascii=False, indent=1, default=_plain
            )
        is_text = isinstance(graph, str) and ("\n" in graph or graph.lstrip().startswith("{"))
        folders = [modules] if isinstance(modules, str | os.PathLike) else modules
        self.__setstate__(
            {
                "graph": os.path.abspath("<text>") if is_text else _located(graph),
                "text": graph if is_text else "",
                "preset": _located(preset),
                "settings": {
                    name: text_of(value) for name, value in {**(settings or {}), **more}.items()
                },
                "seed": _whole_number("seed", seed, 64),
                "track": _whole_number("track", track, 31),
                "modules": [os.path.abspath(folder) for folder in folders],
            }
        )
        warn(self._runner.take_warnings())

    def __getstate__(self) -> dict[str, Any]:
        return self._recipe

    def __setstate__(self, recipe: dict[str, Any]) -> None:
        self._runner = _core.Runner(
            recipe["graph"],
            recipe["text"],
            recipe["preset"],
            list(recipe["settings"].items()),
            recipe["seed"],
            recipe["track"],
            recipe["modules"],
            COMMAND,
        )
        self._recipe = recipe
        self._stream_channels = 0

    def __call__(
        self,
        samples: npt.ArrayLike,
        sample_rate: float,
        *,
        reset: bool = True,
        seed: int | None = None,
        track: int | None = None,
    ) -> Samples:
        """Record the samples, and return their replay: float32, of the same length, with the latency taken out.

        A graph with a reel gives as much as its tape holds, and cannot be a stream.

        With `reset=False`, each call goes on from the last such call, and the output is `latency(sample_rate)`
        frames late. A call with `reset=True` ends that stream. `seed` and `track` hold for this call, or this stream.
        """
        return self._run(samples, sample_rate, reset, seed, track, "")[0]

    def tap(
        self,
        node: str,
        samples: npt.ArrayLike,
        sample_rate: float,
        *,
        seed: int | None = None,
        track: int | None = None,
    ) -> tuple[Samples, float]:
        """The output of one node, such as "tape", and the sample rate that it runs at."""
        return self._run(samples, sample_rate, True, seed, track, node)

    def _run(
        self,
        samples: npt.ArrayLike,
        rate: float,
        whole: bool,
        seed: int | None,
        track: int | None,
        node: str,
    ) -> tuple[Samples, float]:
        array = planar(samples, self._stream_channels)
        output, output_rate, faults = self._runner.run(
            array,
            float(rate),
            bool(whole),
            None if seed is None else _whole_number("seed", seed, 64),
            None if track is None else _whole_number("track", track, 31),
            node,
        )
        self._stream_channels = 0 if whole else len(array)
        warn(faults, stacklevel=4)
        return output[0] if np.ndim(samples) == 1 and len(output) == 1 else output, output_rate

    def reset(self) -> None:
        """End the stream, so that the next block begins another."""
        self._runner.end_stream()
        self._stream_channels = 0

    def latency(self, sample_rate: float) -> int:
        """The frames by which a stream's output follows its input."""
        return self._runner.latency(float(sample_rate))

    def set(self, settings: Mapping[str, Value] | None = None, **more: Value) -> None:
        """Change parameters, all or none. In a stream they glide to their new values."""
        texts = {name: text_of(value) for name, value in {**(settings or {}), **more}.items()}
        self._runner.set(list(texts.items()))
        self._recipe = {**self._recipe, "settings": {**self._recipe["settings"], **texts}}
        warn(self._runner.take_warnings())

    def parameter(self, name: str) -> Parameter:
        """One of the panel, such as "drive", or of a node, such as "tape.coercivity"."""
        value, unit, least, most, choices, meaning = self._runner.parameter(name)
        value = float(f"{value:.12g}") if isinstance(value, float) else value
        return Parameter(name, value, unit, least, most, tuple(choices), meaning)

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The panel, by name."""
        return {name: self.parameter(name) for name in self._runner.panel()}

    @property
    def meters(self) -> dict[str, Meter]:
        """The meters by name, as the last call or the stream has left them."""
        return {reading[0]: Meter(*reading) for reading in self._runner.meters()}

    @property
    def name(self) -> str:
        """The shipped name or the file's, or "<text>"."""
        return str(os.path.basename(self._recipe["graph"]))

    def __getitem__(self, name: str) -> float | bool | str:
        return self.parameter(name).value

    def __setitem__(self, name: str, value: Value) -> None:
        self.set({name: value})

    def __repr__(self) -> str:
        return f"Machine({self.name!r}, {self._recipe['settings']!r})"

    def _repr_svg_(self) -> str | None:
        """A notebook shows the drawing, if Graphviz is installed."""
        try:
            return self._runner.svg()
        except _core.Error:
            return None
