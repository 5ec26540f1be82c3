"""Gather the licences of all that the installer bundles: `licences.py PYTHON OUT`.

PYTHON is the Windows Python, with its packages and its conda-meta folder. A package whose licence
cannot be found stops the build.
"""

import json
import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import Distribution, distributions
from pathlib import Path

NOTICE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
DEBIAN = Path("/usr/share")
INTRODUCTION = """\
pumpbench for Windows includes the software below. Each has a folder here with its notices.
O pumpbench para Windows inclui os programas abaixo. Cada um tem aqui uma pasta com os seus avisos.

Qt, PySide6 and Shiboken are used unmodified, under the GNU LGPL version 3. They are separate files
in python\\Lib\\site-packages, which you may replace. Their source is at https://code.qt.io.

"""


@dataclass(frozen=True)
class Component:
    name: str
    version: str
    licence: str
    #: Each notice's file name and content.
    notices: dict[str, bytes]


def read_all(*paths: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in paths}


def conda_packages(python: Path) -> Iterator[Component]:
    """Python and its libraries, except those that the build has removed."""
    for path in (python / "conda-meta").glob("*.json"):
        record = json.loads(path.read_text(encoding="utf-8"))
        libraries = [Path(name).name for name in record["files"] if name.endswith(".dll")]
        if not any(
            (python / place / name).exists() for name in libraries for place in ("", "DLLs")
        ):
            continue
        notices = read_all(*Path(record["extracted_package_dir"], "info", "licenses").glob("*"))
        if record["license"] == "blessing":
            notices["NOTICE"] = b"SQLite is in the public domain.\n"
        yield Component(record["name"], record["version"], record["license"], notices)


def wheels(python: Path) -> Iterator[Component]:
    for wheel in distributions(path=[str(python / "Lib" / "site-packages")]):
        notices = {
            "-".join(part for part in file.parts[1:] if part != "licenses"): file.read_binary()
            for file in wheel.files or []
            if NOTICE.search("/".join(file.parts[1:])) and file.suffix not in (".py", ".pyc")
        }
        notices = notices or notices_in_source(wheel)
        licence = licence_name(wheel)
        if "LGPL-3" in licence:
            texts = DEBIAN / "common-licenses"
            notices |= read_all(texts / "LGPL-3", texts / "GPL-3")
        yield Component(wheel.name, wheel.version, licence, notices)


def licence_name(wheel: Distribution) -> str:
    stated = wheel.metadata.get("License-Expression") or wheel.metadata.get("License") or ""
    return stated if 0 < len(stated) < 80 and "\n" not in stated else "see its folder"


def notices_in_source(wheel: Distribution) -> dict[str, bytes]:
    """Some wheels, such as pyserial's, leave out the licence that their source has."""
    with tempfile.TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", folder]
        wanted = ["--no-binary", wheel.name, f"{wheel.name}=={wheel.version}"]
        subprocess.run([*pip, *wanted], check=True)
        with tarfile.open(next(Path(folder).iterdir())) as source:
            return {
                Path(member.name).name: source.extractfile(member).read()
                for member in source
                if member.isfile() and member.name.count("/") == 1 and NOTICE.search(member.name)
            }


def debian_packages() -> Iterator[Component]:
    """The installer's own code, the launchers' start-up code, and the libraries inside Qt."""
    for name, package in (("NSIS", "nsis-common"), ("mingw-w64", "mingw-w64-common")):
        notices = read_all(DEBIAN / "doc" / package / "copyright")
        yield Component(name, "", "see its folder", notices)
    # Qt's wheels carry no notices for FreeType, HarfBuzz, PCRE2 and the others built into Qt.
    with tempfile.TemporaryDirectory() as folder:
        package = "qt6-qpa-plugins"
        subprocess.run(["apt-get", "-qq", "download", package], cwd=folder, check=True)
        archive = next(Path(folder).iterdir())
        subprocess.run(["dpkg-deb", "--extract", archive, folder], check=True)
        notices = read_all(Path(folder, "usr/share/doc", package, "copyright"))
    version = re.search(r"_(\d+\.\d+)", archive.name)[1]
    yield Component("Qt-third-parties", "", f"as Debian lists them for Qt {version}", notices)


def write_licences(python: Path, out: Path) -> None:
    lines = []
    for component in (*conda_packages(python), *wheels(python), *debian_packages()):
        if not component.notices:
            sys.exit(f"No licence text was found for {component.name}.")
        (out / component.name).mkdir(parents=True)
        for name, content in component.notices.items():
            # Windows opens a file by its ending.
            ending = "" if name.lower().endswith((".txt", ".rtf", ".docx")) else ".txt"
            (out / component.name / f"{name}{ending}").write_bytes(content)
        lines.append(f"{component.name:<22}{component.version:<16}{component.licence}\n")
    index = INTRODUCTION + "".join(sorted(lines, key=str.lower))
    (out / "README.txt").write_text(index, encoding="utf-8", newline="\r\n")


if __name__ == "__main__":
    write_licences(Path(sys.argv[1]), Path(sys.argv[2]))
