"""Draw the pictures of the worked examples, by running that page's own commands.

python tools/example_pictures.py
"""

import re
import shlex
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from daq import cli

DOCS = Path(__file__).resolve().parent.parent / "docs"
#: Each picture of the page, and the file that the commands write.
PICTURES = {
    "azevedo.png": "azevedo.png",
    "assis.png": "assis/overall_efficiency.png",
    "prado.png": "pair/parallel.png",
    "ignacio.png": "ignacio.png",
    "silva.png": "booster/pressures.png",
}
SIZE = (748, 440)


def run_commands(page: Path) -> None:
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        for line in block.splitlines():
            if cli.main([*shlex.split(line)[1:], "--language", "en"]):
                raise SystemExit(f"failed: {line}")


def shrink(source: Path, target: Path) -> None:
    with Image.open(source) as whole:
        small = whole.convert("RGB").resize(SIZE, Image.Resampling.LANCZOS)
    small.quantize(64, Image.Quantize.MAXCOVERAGE, kmeans=3).save(target, optimize=True)


def main() -> None:
    with TemporaryDirectory() as folder, chdir(folder):
        run_commands(DOCS / "examples.md")
        for name, written in PICTURES.items():
            shrink(Path(written), DOCS / "pictures" / name)


if __name__ == "__main__":
    main()
