"""licences.py DEPENDENCIES FOLDER [PACKAGE...]: writes what a package carries, and under which licences.

Each PACKAGE is one of Debian's that went into it besides the dependencies, such as a compiler's run-time.
"""

import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path

DPF = Path("/usr/share/dpf")


def plugin_headers_licence() -> str:
    """Debian 12's copyright file puts all of dpf-source under a catch-all line for the GPL. DPF's own
    statement and the notice in each of travesty's files are the evidence for what is compiled in."""
    notice = (DPF / "distrho/src/travesty/base.h").read_text().split("*/")[0] + "*/"
    return (
        "CLAP and travesty from dpf-source, headers\n"
        "Only the headers of CLAP (MIT) and of travesty (ISC) are compiled in. "
        f"Each file of travesty starts so:\n\n{notice}\n\n"
        f"DPF's LICENSING.md:\n\n{(DPF / 'LICENSING.md').read_text()}"
    )


def main(dependencies: Path, folder: Path, packages: list[str]) -> None:
    """The first line of each text names the part, and after a comma says how it is linked."""
    texts = {path.stem: path.read_text() for path in (dependencies / "licences").glob("*.txt")}
    nanobind = distribution("nanobind")
    licence = next(file for file in nanobind.files or () if file.name == "LICENSE")
    texts["nanobind"] = f"nanobind {nanobind.version}, static\n{licence.read_text()}"
    texts["plug-in-headers"] = plugin_headers_licence()
    for name in packages:
        texts[name] = f"{name}, static\n" + Path("/usr/share/doc", name, "copyright").read_text()

    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    rows = ""
    for name, text in sorted(texts.items()):
        part, linking = text.partition("\n")[0].split(", ")
        if linking != "unshipped":
            (folder / f"{name}.txt").write_text(text)
            rows += f"| {part} | {linking} | [{name}.txt]({name}.txt) |\n"
    (folder / "README.md").write_text(
        "# What this package carries\n\nEach shared library is a file of its own, and may be replaced. "
        "On Debian, `apt-get source NAME=VERSION` gives a part's source.\n"
        "TagLib is used under the MPL. The full texts that the licences refer to are in common-licenses.\n"
        "Those of the studio's page are in share/tapegraph/studio/licences.txt.\n\n"
        f"| Part | Linked | Licence |\n|---|---|---|\n{rows}"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
