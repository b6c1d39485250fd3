"""carry_libraries.py PREFIX: gives an installed tree its own copies of the shared libraries that it needs.

They are those under the LGPL. Each stays a shared file, in lib/carried, so that a user can replace it. It gets a name of its own, since
another Python package may bring another version into the same process.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

RUN_TIMES = re.compile(r"ld-|lib(c|m|dl|pthread|rt|mvec|stdc\+\+|gcc_s)\.so")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def needs_of(binary: Path) -> dict[str, Path]:
    """At any depth."""
    lines = re.findall(r"(\S+) => (/\S+)", output_of("ldd", binary))
    return {name: Path(path) for name, path in lines if not RUN_TIMES.match(name)}


def carried_name(name: str) -> str:
    return name.replace(".so", "-tapegraph.so", 1)


def point_at(binary: Path, folder: Path, names: list[str]) -> None:
    renames = [word for name in names for word in ("--replace-needed", name, carried_name(name))]
    output_of("patchelf", *renames, binary)
    path = "$ORIGIN/" + os.path.relpath(folder, binary.parent)
    output_of("patchelf", "--force-rpath", "--set-rpath", path, binary)


def main(prefix: Path) -> None:
    binaries = [path for path in prefix.rglob("*") if path.is_file() and is_binary(path)]
    libraries = {name: path for binary in binaries for name, path in needs_of(binary).items()}
    folder = prefix / "lib" / "carried"
    folder.mkdir()
    for name, path in libraries.items():
        binaries.append(Path(shutil.copy(path, folder / carried_name(name))))
        output_of("patchelf", "--set-soname", carried_name(name), binaries[-1])
    for binary in binaries:
        if needs_of(binary):  # a plug-in needs none
            point_at(binary, folder, list(libraries))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
