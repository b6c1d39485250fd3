"""carry_libraries.py PREFIX: gives an installed tree its own copies of the libraries that it needs.

Each stays a shared file, in lib/carried, so that a user can replace it. It gets a name of its own, since
another Python package may bring another version into the same process.
"""

import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

RUN_TIMES = re.compile(r"ld-|lib(c|m|dl|pthread|rt|mvec|stdc\+\+|gcc_s)\.so")
DPF = Path("/usr/share/dpf")
# Debian's packages whose headers are compiled in.
COMPILED_IN = [
    "libboost-graph-dev",
    "libcli11-dev",
    "libfast-float-dev",
    "libkissfft-dev",
    "lv2-dev",
    "nlohmann-json3-dev",
]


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
    # An exported plug-in has its libraries beside it, or in a folder there.
    path = "$ORIGIN:$ORIGIN/tapegraph-libraries:$ORIGIN/" + os.path.relpath(folder, binary.parent)
    output_of("patchelf", "--force-rpath", "--set-rpath", path, binary)


def package_of(library: Path) -> str:
    return output_of("dpkg-query", "--search", "*/" + library.resolve().name).split(":")[0]


def plugin_headers_licence() -> str:
    """Debian 12's copyright file puts all of dpf-source under a catch-all line for the GPL. DPF's own
    statement and the notice in each of travesty's files are the evidence for what is compiled in."""
    notice = (DPF / "distrho/src/travesty/base.h").read_text().split("*/")[0] + "*/"
    return (
        "Only the headers of CLAP (MIT) and of travesty (ISC) are compiled in. "
        f"Each file of travesty starts so:\n\n{notice}\n\n"
        f"DPF's LICENSING.md:\n\n{(DPF / 'LICENSING.md').read_text()}"
    )


def write_licences(folder: Path, libraries: dict[str, Path]) -> None:
    folder.mkdir(parents=True)
    contents = {carried_name(name): package_of(path) for name, path in sorted(libraries.items())}
    lines = []
    for what, package in [*contents.items(), *(("headers", package) for package in COMPILED_IN)]:
        shutil.copy(f"/usr/share/doc/{package}/copyright", folder / f"{package}.txt")
        source = output_of(
            "dpkg-query", "--show", "--showformat=${source:Package} ${source:Version}", package
        )
        lines.append(f"| {what} | {source} | [{package}.txt]({package}.txt) |")
    nanobind = distribution("nanobind")
    licence = next(file for file in nanobind.files or () if file.name == "LICENSE")
    (folder / "nanobind.txt").write_text(licence.read_text())
    lines.append(
        f"| The Python binding | nanobind {nanobind.version} | [nanobind.txt](nanobind.txt) |"
    )
    (folder / "plug-in-headers.txt").write_text(plugin_headers_licence())
    lines.append(
        "| headers | CLAP and travesty, from dpf-source | [plug-in-headers.txt](plug-in-headers.txt) |"
    )
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    (folder / "README.md").write_text(
        "# What this package carries\n\nEach library is a file of its own in lib/carried, and may be replaced. "
        "`apt-get source NAME=VERSION` gives its source.\nThe full texts that the licences refer to are in common-licenses.\n\n"
        "| Part | Source | Licence |\n|---|---|---|\n" + "\n".join(lines) + "\n"
    )


def main(prefix: Path) -> None:
    binaries = [path for path in prefix.rglob("*") if path.is_file() and is_binary(path)]
    libraries = {name: path for binary in binaries for name, path in needs_of(binary).items()}
    folder = prefix / "lib" / "carried"
    folder.mkdir()
    for name, path in libraries.items():
        binaries.append(Path(shutil.copy(path, folder / carried_name(name))))
        output_of("patchelf", "--set-soname", carried_name(name), binaries[-1])
    for binary in binaries:
        point_at(binary, folder, list(libraries))
    write_licences(prefix / "share" / "doc" / "tapegraph" / "licences", libraries)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
