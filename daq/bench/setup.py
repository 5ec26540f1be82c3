"""The bench's figures in the form that the analysis takes."""

from collections.abc import Callable
from dataclasses import replace

from analysis import cable
from analysis.assumed import Assumption
from analysis.inputs import Cable, Catalogue, Motor, Pump, Setup, Taps, Transmission
from analysis.plate import unstated_frequency, unstated_phases
from daq.bench.defaults import unstated_figures
from daq.bench.equations import with_equations
from daq.bench.sections import BenchSections, CableSection, CatalogueSection, SiteSection


def build_setup(sections: BenchSections, attached: Callable[[str], bytes]) -> Setup:
    pump, drive = sections.pump, sections.drive
    catalogue = _catalogue(pump.catalogue, pump.impeller, attached) if pump.catalogue else None
    motor, inferred = _motor(sections)
    setup = Setup(
        gravity=sections.site.gravity,
        atmospheric_pressure=_atmosphere(sections.site),
        temperature=sections.water.temperature,
        density=sections.water.density,
        vapour_pressure=sections.water.vapour_pressure,
        taps=Taps(**dict(sections.taps)),
        pump=Pump(pump.impeller, pump.rated_speed, pump.stages, catalogue),
        motor=motor,
        has_drive=drive is not None,
        drive_efficiency=drive.efficiency if drive else None,
        drive_power=drive.rated_power if drive else None,
        cable=_cable(sections.cable) if sections.cable else None,
    )
    return replace(setup, assumptions=(*unstated_figures(sections, setup), *inferred))


def _motor(sections: BenchSections) -> tuple[Motor, list[Assumption]]:
    """The plate, and what it tells of a frequency or phases that were left out."""
    keys, link = sections.motor, sections.transmission
    frequency, inferred = keys.rated_frequency, []
    if frequency is None:
        on_one_shaft = link is None or link.type == "direct"
        pump_speed = sections.pump.rated_speed if on_one_shaft else None
        inferred.append(unstated_frequency(keys.rated_speed, keys.poles, pump_speed))
        frequency = float(inferred[0].value)
    motor = Motor(
        rated_power=keys.rated_power,
        rated_speed=keys.rated_speed,
        rated_voltage=keys.rated_voltage,
        rated_current=keys.rated_current,
        rated_frequency=frequency,
        poles=keys.poles,
        efficiency=tuple(sorted((load / 100, eta) for load, eta in keys.efficiency.items())),
        loss_tolerance=keys.loss_tolerance,
        efficiency_class=keys.efficiency_class,
        transmission=Transmission(link.type, link.ratio or 1.0, link.efficiency) if link else None,
    )
    if keys.phases:
        return replace(motor, phases=keys.phases), inferred
    phases, assumption = unstated_phases(motor)
    return replace(motor, phases=phases), [*inferred, assumption]


def _cable(keys: CableSection) -> Cable:
    if keys.length and keys.cross_section:
        return Cable(cable.resistance(keys.length, keys.cross_section, keys.material))
    return Cable(loss=keys.loss or 0.0)


def _atmosphere(site: SiteSection) -> float | None:
    if site.atmospheric_pressure is not None or site.altitude is None:
        return site.atmospheric_pressure
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(site.altitude).P)


def _catalogue(
    keys: CatalogueSection, impeller: float | None, attached: Callable[[str], bytes]
) -> Catalogue:
    table = None
    if keys.points:
        from daq.tables import read_catalogue

        if "\n" in keys.points:
            table = read_catalogue(keys.points.encode(), "points")
        else:
            table = read_catalogue(attached(keys.points), keys.points)
    catalogue = Catalogue(
        head_coefficients=keys.head_coefficients,
        efficiency_coefficients=keys.efficiency_coefficients,
        head_points=tuple(table.head_points) if table else (),
        efficiency_points=tuple(table.efficiency_points) if table else (),
        npsh_points=tuple(table.npsh_points) if table else (),
        speed=keys.speed or (table.speed if table else None),
        impeller=keys.impeller,
        flow_range=(keys.min_flow or 0.0, keys.max_flow) if keys.max_flow else None,
    )
    return with_equations(catalogue, keys, table.impellers if table else {}, impeller)
