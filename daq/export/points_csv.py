"""The points as CSV."""

import csv
from pathlib import Path

from daq.files import whole_file
from daq.i18n import _
from daq.results import Results


def export_results(results: Results, path: Path, *, force: bool = False) -> None:
    units, names = results.display(), results.quantities
    with (
        whole_file(path, force=force) as scratch,
        scratch.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow([_("Point"), *map(units.heading, names), _("Simulated")])
        for point in results.points:
            cells = [
                "" if (value := point.value(name)) is None else units.unit(name).from_inside(value)
                for name in names
            ]
            writer.writerow([point.number, *cells, _("yes") if results.simulated else _("no")])
