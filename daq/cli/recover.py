"""`pumpbench recover`."""

from daq.cli.options import RunFile
from daq.cli.printing import tell
from daq.i18n import _


def command(file: RunFile) -> None:
    from daq.runs import recover
    from daq.stream.wording import describe_event

    found = recover(file)
    print(describe_event(found.to_event()) if found.rebuilt else _("the run is whole already"))
    counts = _("samples: {samples}; points: {points}; events: {events}")
    print(counts.format(samples=found.samples, points=found.points, events=found.events))
    for path in found.kept:
        tell(_("The damaged original is kept as {path}").format(path=path))
