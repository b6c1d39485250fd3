from collections.abc import Sequence

from tapegraph._arrays import Samples

version: str

class Error(Exception):
    """A graph, a value or a file is wrong. The message is the command's."""

class Runner:
    def __init__(
        self,
        graph: str,
        text: str,
        preset: str,
        settings: Sequence[tuple[str, str]],
        seed: int,
        track: int,
        modules: Sequence[str],
        command: str,
        /,
    ) -> None: ...
    def run(
        self,
        samples: Samples,
        rate: float,
        whole: bool,
        seed: int | None,
        track: int | None,
        tap: str,
        /,
    ) -> tuple[Samples, float, list[str]]: ...
    def end_stream(self) -> None: ...
    def set(self, settings: Sequence[tuple[str, str]], /) -> None: ...
    def take_warnings(self) -> list[str]: ...
    def parameter(
        self, name: str, /
    ) -> tuple[str | bool | float, str, float, float, list[str], str]: ...
    def meters(self) -> list[tuple[str, str, float, float, float]]: ...
    def panel(self) -> list[str]: ...
    def latency(self, rate: float, /) -> int: ...
    def svg(self) -> str: ...
    def measure(self, rate: float, level: float, page: str, /) -> str: ...

def compare(
    machines: Sequence[tuple[str, Runner]],
    samples: Samples,
    rate: float,
    varied: Sequence[str],
    listed: Sequence[tuple[str, str]],
    baseline: str,
    page: str,
    input_file: str,
    /,
) -> tuple[str, list[tuple[Samples, Samples]]]: ...
def fit(
    start: Runner, sounds: Sequence[tuple[str, Samples, float]], page: str, /
) -> tuple[str, str, Samples, Samples]: ...
def tune(
    suite: str, free: Sequence[str], page: str, modules: Sequence[str], command: str, /
) -> str: ...
def probe() -> Samples: ...
def read(path: str, /) -> tuple[Samples, float, list[str]]: ...
def machines(command: str, /) -> list[str]: ...
