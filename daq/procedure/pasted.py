"""Rows of readings copied from a spreadsheet."""

from collections.abc import Mapping, Sequence

from daq.bench import Bench, Channel
from daq.bench.dials import dial_heading
from daq.errors import InputError
from daq.i18n import _
from daq.procedure.prompt import Phase, Prompt
from daq.procedure.typed import parse_typed

Row = dict[str, float]
_BLANKS = ("", "—", "-")


def parse_pasted(
    text: str, bench: Bench, headings: Sequence[str], *, first_column: int = 0
) -> list[Row]:
    """Each line's raw readings, by channel. Blank cells are passed over.

    Cells are parted by tabs or semicolons, and fill the typed channels from `first_column` on. If
    the first line has the sheet's `headings`, one for each typed channel, they place the columns.
    """
    mark = "\t" if "\t" in text else ";"
    lines = [[cell.strip() for cell in line.split(mark)] for line in text.splitlines()]
    while lines and not any(lines[-1]):
        lines.pop()
    if not lines:
        raise InputError(_("there are no readings to paste"), code="nothing_to_paste")
    dials: list[Channel | None] = [*bench.typed_channels[first_column:]]
    named = dict(zip(headings, bench.typed_channels, strict=True))
    headed = not named.keys().isdisjoint(lines[0])
    if headed:
        dials = _placed(lines.pop(0), named)
    return [_row(cells, dials, bench, line) for line, cells in enumerate(lines, start=1 + headed)]


def check_pasted(rows: Sequence[Mapping[str, float]], bench: Bench, prompt: Prompt) -> None:
    """Refuse rows that cannot become points now."""
    if prompt.zeroing:
        raise InputError(_("take or skip the zeros first"), code="zeros_pending")
    if prompt.phase is Phase.PAUSED:
        raise InputError(_("there is nothing to capture now"), code="nothing_to_capture")
    if not all(rows):
        raise InputError(_("a pasted line is blank"), code="pasted_blank")
    # Other rows would be joined to what the instruments read now, at another valve setting.
    if bench.live_channels and (len(rows) > 1 or prompt.phase is not Phase.TYPING):
        cause = _("with connected instruments, capture each point and then paste its one row")
        raise InputError(cause, code="paste_needs_capture")


def _placed(cells: Sequence[str], named: dict[str, Channel]) -> list[Channel | None]:
    """Other columns, such as results, are passed over, but not a dial's in another unit."""
    names = {heading.rpartition(" (")[0] or heading: heading for heading in named}
    for cell in cells:
        wanted = names.get(cell.rpartition(" (")[0] or cell)
        if wanted and wanted not in cells:
            cause = _("the pasted column “{found}” must be “{wanted}”")
            raise InputError(cause.format(found=cell, wanted=wanted), code="pasted_unit")
    return [named.get(cell) for cell in cells]


def _row(cells: Sequence[str], dials: Sequence[Channel | None], bench: Bench, line: int) -> Row:
    place = _("pasted line {line}").format(line=line)
    if any(cells[len(dials) :]):
        cause = _("it has more cells than the columns to fill: {names}")
        names = "; ".join(dial_heading(channel) for channel in dials if channel)
        raise InputError(cause.format(names=names), place=place, code="pasted_too_wide")
    row = {}
    for cell, channel in zip(cells, dials, strict=False):
        if channel and cell not in _BLANKS:
            try:
                raw = parse_typed(channel, cell, bench)
            except InputError as error:
                raise error.at(place=f"{place}, {dial_heading(channel)}") from error
            if raw is not None:
                row[channel.name] = raw
    return row
