"""`pumpbench init`: write a starter bench and plan."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from daq.cli.options import Force
from daq.cli.printing import tell
from daq.examples import EXAMPLES, example_folder
from daq.examples.translating import translate_titles
from daq.files import refuse_existing, whole_file
from daq.i18n import _

_CHOICES = "; ".join(f"{name}: {_(words)}" for name, words in EXAMPLES.items())


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help=_("The folder to write them in."))],
    example: Annotated[str, Option("--example", metavar="NAME", help=_CHOICES)] = "typed",
    force: Force = False,
) -> None:
    files = sorted(path for path in example_folder(example).iterdir() if path.is_file())
    for file in files:
        refuse_existing(folder / file.name, force=force)
    for file in files:
        with whole_file(folder / file.name, force=force) as scratch:
            # Instruments keep their names, which scripts and the manual's commands use.
            scratch.write_bytes(translate_titles(file.read_text(encoding="utf-8")).encode())
        print(folder / file.name)
    tell(_("Edit them for your rig, then try “pumpbench check” and “pumpbench run”."))
