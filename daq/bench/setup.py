"""The bench's figures in the form that the analysis takes."""

from collections.abc import Callable

from analysis.inputs import Catalogue, Motor, Pump, Setup, Taps
from daq.bench.sections import BenchSections, CatalogueSection, SiteSection


def build_setup(sections: BenchSections, attached: Callable[[str], bytes]) -> Setup:
    pump, motor, drive = sections.pump, sections.motor, sections.drive
    catalogue = _catalogue(pump.catalogue, attached) if pump.catalogue else None
    return Setup(
        gravity=sections.site.gravity,
        atmospheric_pressure=_atmosphere(sections.site),
        temperature=sections.water.temperature,
        density=sections.water.density,
        taps=Taps(**dict(sections.taps)),
        pump=Pump(pump.impeller, pump.rated_speed, pump.stages, catalogue),
        motor=Motor(
            **{key: value for key, value in motor if key not in ("model", "efficiency")},
            efficiency=tuple(sorted((load / 100, eta) for load, eta in motor.efficiency.items())),
        ),
        has_drive=drive is not None,
        drive_efficiency=drive.efficiency if drive else None,
    )


def _atmosphere(site: SiteSection) -> float | None:
    if site.atmospheric_pressure is not None or site.altitude is None:
        return site.atmospheric_pressure
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(site.altitude).P)


def _catalogue(keys: CatalogueSection, attached: Callable[[str], bytes]) -> Catalogue:
    table = None
    if keys.points:
        from daq.tables import read_catalogue

        if "\n" in keys.points:
            table = read_catalogue(keys.points.encode(), "points")
        else:
            table = read_catalogue(attached(keys.points), keys.points)
    return Catalogue(
        head_coefficients=keys.head_coefficients,
        efficiency_coefficients=keys.efficiency_coefficients,
        head_points=tuple(table.head_points) if table else (),
        efficiency_points=tuple(table.efficiency_points) if table else (),
        npsh_points=tuple(table.npsh_points) if table else (),
        speed=keys.speed or (table.speed if table else None),
        impeller=keys.impeller,
        flow_range=(keys.min_flow or 0.0, keys.max_flow) if keys.max_flow else None,
    )
