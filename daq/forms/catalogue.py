"""What was understood of a pump's catalogue, for a preview."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from daq.bench import parse_bench
from daq.errors import InputError
from daq.forms.document import Document
from daq.forms.parts import excerpt

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class CataloguePreview:
    """(flow, value) in internal units for "head" and "pump_efficiency", at `speed`."""

    points: Mapping[str, Points]
    curves: Mapping[str, Points]
    speed: float
    warnings: tuple[str, ...]


def preview_catalogue(
    text: str, folder: Path, attachments: Mapping[str, bytes] | None = None
) -> CataloguePreview | None:
    """None if the bench `text` has no catalogue that can be drawn. It may fit a curve."""
    from analysis.catalogue import CatalogueCurves
    from daq.tables import read_catalogue

    document = Document(excerpt(Document(text), [("pump",)]))
    if own_impeller := document.get(("pump", "catalogue", "impeller")):
        document.set(("pump", "impeller"), own_impeller)
    try:
        bench = parse_bench(document.text, folder=folder, attachments=attachments)
    except InputError:
        return None
    maker, curves = bench.setup.pump.catalogue, CatalogueCurves.from_setup(bench.setup)
    if not (maker and curves and (speed := maker.speed or bench.setup.pump.rated_speed)):
        return None
    largest = math.inf if math.isfinite(curves.flow_range(speed)[1]) else 1.0
    drawn = {name: curves.drawn(name, speed, largest) for name in ("head", "pump_efficiency")}
    warnings: tuple[str, ...] = ()
    if written := document.get(("pump", "catalogue", "points")):
        name = written if written in bench.attachments else "points"
        warnings = tuple(read_catalogue(bench.attachments.get(name, written), name).warnings)
    return CataloguePreview(
        {"head": maker.head_points, "pump_efficiency": maker.efficiency_points},
        {
            name: tuple((float(q), float(y)) for q, y in zip(flows, values, strict=True) if y >= 0)
            for name, (flows, values) in drawn.items()
        },
        speed,
        warnings,
    )
