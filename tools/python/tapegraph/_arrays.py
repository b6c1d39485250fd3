"""Audio on its way into the engine, and warnings on their way out."""

import os
import warnings
from collections.abc import Iterable

import numpy as np
import numpy.typing as npt

from tapegraph import _core

Samples = npt.NDArray[np.float32]
Path = str | os.PathLike[str]

MOST_CHANNELS = 64
LOUDEST = 32  # 30 dB over full scale


class TapeWarning(UserWarning):
    """What the command would print as a warning."""


def warn(messages: Iterable[str], stacklevel: int = 3) -> None:
    for message in messages:
        warnings.warn(message, TapeWarning, stacklevel=stacklevel)


def planar(samples: npt.ArrayLike, known_channels: int = 0) -> Samples:
    """As (channels, frames). A short block with `known_channels` is not taken for a mistake."""
    array = np.asarray(samples)
    if array.dtype.kind != "f":
        raise TypeError(f"the samples are {array.dtype}; give floats, with full scale at 1.0")
    if array.ndim not in (1, 2):
        raise ValueError(
            f"the samples have the shape {array.shape}; give (channels, frames) or (frames,)"
        )
    array = np.atleast_2d(array)
    channels, frames = array.shape
    if channels > MOST_CHANNELS or (
        channels > max(frames, 2) and frames > 0 and channels != known_channels
    ):
        raise ValueError(
            f"the samples have the shape {array.shape}, which looks like (frames, channels); "
            f"give (channels, frames), with up to {MOST_CHANNELS} channels: try samples.T"
        )
    result = np.ascontiguousarray(array, dtype=np.float32)
    peak = max(result.max(initial=0), -result.min(initial=0))
    if not np.isfinite(peak):
        warn(["some samples are not finite numbers; they count as zero"], stacklevel=5)
        result = np.nan_to_num(result, nan=0, posinf=0, neginf=0)
        peak = np.abs(result).max()
    if peak > LOUDEST:
        warn(["the samples reach over +30 dBFS; full scale is 1.0, so divide them"], stacklevel=5)
    return result


def read(path: Path) -> tuple[Samples, int]:
    """The samples and the sample rate of any file that the command reads."""
    samples, rate, faults = _core.read(os.fsdecode(path))
    warn(faults)
    return samples, int(rate)
