"""Set up a private environment beside this file, then use it. Needs only Python 3.11 or later.

python bootstrap.py demo      any pumpbench command, with its options
python bootstrap.py gui       the window
python bootstrap.py test      the tests; further words go to pytest
python bootstrap.py lint      ruff, mypy and import-linter
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Does nothing if this was installed before from the same requirements."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(wanted + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == digest:
        return
    print("Installing into .venv; this takes a minute or two, once.", file=sys.stderr, flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    target = f".[{extra}]" if extra else "."
    command = [*pip, "--constraint", "constraints.txt", "--editable", target]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip says why above.")
    stamp.write_text(digest, encoding="ascii")


def test(arguments: list[str]) -> int:
    install("test")
    probe = [PYTHON, "-c", "import PySide6.QtWidgets"]
    if not os.environ.get("CI") and subprocess.call(probe, stderr=subprocess.DEVNULL):
        print("Qt's system libraries are missing (.ci/run lists them): the window is NOT tested.")
        arguments = ["-p", "no:pytest-qt", "--ignore", "tests/gui", *arguments]
    workers = str(min(os.cpu_count() or 1, 4))
    return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", workers, *arguments], cwd=ROOT)


def lint() -> int:
    install("lint")
    commands = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    codes = [subprocess.call([PYTHON.with_name(tool), *rest], cwd=ROOT) for tool, *rest in commands]
    return int(any(codes))


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("pumpbench needs Python 3.11 or later.")
    if words[:1] == ["test"]:
        return test(words[1:])
    if words[:1] == ["lint"]:
        return lint()
    install("")
    module, words = ("gui", words[1:]) if words[:1] == ["gui"] else ("daq.cli", words)
    with subprocess.Popen([PYTHON, "-P", "-m", module, *words]) as child:
        while True:
            try:
                return child.wait()
            except KeyboardInterrupt:
                # The child had the Ctrl-C too, and may still be stopping a drive or saving a run.
                continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
