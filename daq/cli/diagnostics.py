"""`pumpbench diagnostics`: zip the bench, the logs and the versions."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from daq.cli.options import Force
from daq.cli.printing import tell
from daq.i18n import _


def command(
    out: Annotated[Path, Option("--out", metavar="ZIP", help=_("The zip file to write."))],
    bench_file: Annotated[Path | None, Argument(metavar="BENCH", help=_("The bench file."))] = None,
    wire_log: Annotated[
        Path | None, Option("--wire-log", metavar="FILE", help=_("The wire log to put in it."))
    ] = None,
    force: Force = False,
) -> None:
    from daq.config import read_text
    from daq.diagnostics import save_diagnostics

    bench_text = read_text(bench_file) if bench_file else None
    names = save_diagnostics(out, bench_text, wire_log, force=force)
    print(out)
    tell(_("It holds {files}. Nothing was sent anywhere.").format(files=", ".join(names)))
