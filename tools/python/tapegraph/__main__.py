"""The `tapegraph` command, which is a program of its own inside the package."""

import os
import signal
import subprocess
import sys

from tapegraph._machine import COMMAND


def main() -> None:
    """Become the command."""
    if sys.platform == "win32":  # which cannot; the command gets Ctrl-C itself
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call([COMMAND, *sys.argv[1:]]))
    # Python ignores these signals, and a program inherits that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(COMMAND, ["tapegraph", *sys.argv[1:]])


if __name__ == "__main__":
    main()
