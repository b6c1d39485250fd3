"""Analogue tape machines for NumPy arrays.

    deck = tapegraph.Machine("studer", drive="6 dB")
    taped = deck(samples, 48000)

Audio is float32, as (channels, frames) or as (frames,) for mono.
"""

import os
import sys

if sys.platform == "win32":  # the extension's DLLs lie beside the command
    os.add_dll_directory(os.path.join(os.path.dirname(__file__), "bin"))

from tapegraph._arrays import TapeWarning, read
from tapegraph._core import Error
from tapegraph._core import version as __version__
from tapegraph._machine import Machine, Meter, Parameter, machines
from tapegraph._studies import Fit, compare, fit, measure, probe, tune

__all__ = [
    "Error",
    "Fit",
    "Machine",
    "Meter",
    "Parameter",
    "TapeWarning",
    "__version__",
    "compare",
    "fit",
    "machines",
    "measure",
    "probe",
    "read",
    "tune",
]
