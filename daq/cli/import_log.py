"""`pumpbench import`: turn a time log into a run, or merge it into one."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from daq.cli.account import tell_account, tell_answers
from daq.cli.options import Force, Inputs
from daq.cli.printing import warn
from daq.cli.progress import progress_line
from daq.errors import InputError
from daq.files import refuse_existing
from daq.i18n import _

if TYPE_CHECKING:
    from daq.importing import Imported, Merged


def command(
    log: Annotated[Path, Argument(metavar="LOG", help=_("A time log or a Power Log export."))],
    inputs: Inputs,
    out: Annotated[
        Path | None, Option("--out", metavar="RUN", help=_("The run file to write."))
    ] = None,
    into: Annotated[
        Path | None, Option("--into", metavar="RUN", help=_("Merge the log into this run."))
    ] = None,
    offset: Annotated[
        str | None,
        Option("--offset", metavar="SECONDS", help=_("Add to the log's clock; else estimated.")),
    ] = None,
    stamps: Annotated[
        str | None,
        Option("--stamps", metavar="start|middle|end", help=_("A row's time in its interval.")),
    ] = None,
    window: Annotated[
        str | None, Option("--window", metavar="SECONDS", help=_("The shortest steady stretch."))
    ] = None,
    save: Annotated[
        Path | None, Option("--save-mapping", metavar="FILE", help=_("Save a table's mapping."))
    ] = None,
    force: Force = False,
) -> None:
    from daq.tables import save_mapping

    if save:
        refuse_existing(save, force=force)
    done: Imported | Merged
    if into:
        _refuse(_("this option is not for a merge"), bench=inputs.bench, window=window)
        done = _merge(log, into, out, inputs, _seconds(offset, "--offset"), stamps, force=force)
    elif out:
        _refuse(_("this option needs --into"), offset=offset, stamps=stamps)
        done = _import(log, out, inputs, _seconds(window, "--window"), force=force)
    else:
        raise InputError(
            _("give --out to make a new run, or --into to merge into a recorded one"),
            code="output_missing",
        )
    tell_account(done.account)
    warn(done.warnings)
    tell_answers(done.account, "--force")
    if save:
        save_mapping(done, save, force=force)


def _refuse(cause: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(cause, place=f"--{name}", code="option_not_applicable")


def _seconds(text: str | None, option: str) -> float | None:
    from daq.units import Kind, parse_quantity

    if text is None or text == "auto":
        return None
    try:
        return parse_quantity(text if text[-1:].isalpha() else f"{text} s", Kind.TIME)
    except InputError as error:
        raise error.at(place=option) from error


def _import(
    log: Path, out: Path, inputs: Inputs, window: float | None, *, force: bool
) -> "Imported":
    from daq.bench import load_bench
    from daq.importing import import_log

    bench = load_bench(inputs.bench) if inputs.bench else None
    options = inputs.table_options()
    with progress_line(_("Importing the log"), log) as progress:
        done = import_log(log, out, bench, options, window=window, force=force, progress=progress)
    message = _("{file}: {rows} rows over {seconds} s; steady points: {points}")
    print(
        message.format(file=out, rows=done.rows, seconds=round(done.duration), points=done.points)
    )
    return done


def _merge(
    log: Path,
    run: Path,
    out: Path | None,
    inputs: Inputs,
    offset: float | None,
    stamps: str | None,
    *,
    force: bool,
) -> "Merged":
    from daq.importing import merge_log
    from daq.units import format_number

    options = inputs.table_options()
    with progress_line(_("Importing the log"), log) as progress:
        done = merge_log(
            log, run, options, offset=offset, stamps=stamps, out=out, force=force, progress=progress
        )
    message = _("{file}: merged with an offset of {offset} s; points with readings: {points}")
    seconds = format_number(done.offset, 1)
    if offset is None:
        seconds = f"{seconds} ± {format_number(done.doubt, 1)}"
    print(message.format(file=done.path, offset=seconds, points=len(done.points)))
    return done
