"""A plan's sweeps, unrolled into steps."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from pathlib import Path

from daq import arguments
from daq.config import parse_toml, read_text, refuse_empty, validate
from daq.errors import InputError
from daq.i18n import _
from daq.plan.sections import Arrangement, PlanSections, SweepSection

MOST_STEPS = 2000
_SHUTOFF_TOLERANCE = 0.01


@dataclass(frozen=True)
class Step:
    """What the operator is asked to set. None leaves that thing as it is."""

    label: str = ""
    arrangement: Arrangement | None = None
    frequency: float | None = None
    speed: float | None = None
    flow: float | None = None
    flow_tolerance: float = 0.0
    valve_open: bool = False
    #: A valve position of the operator's choice: which one, and of how many.
    position: tuple[int, int] | None = None
    npsh: float | None = None
    repeat: int = 1


@dataclass(frozen=True)
class Plan:
    text: str
    sections: PlanSections
    steps: tuple[Step, ...]

    def __repr__(self) -> str:
        return f"<Plan {self.name!r}: {len(self.steps)} steps>"

    @property
    def name(self) -> str:
        return self.sections.name


def load_plan(path: Path | str) -> Plan:
    """Read and check a plan file.

    Args:
        path: The file (.toml).

    Returns:
        The plan. Each of its `steps` has a `frequency` in Hz, a `speed` in rpm and a `flow` in
        m³/s, any of which may be None.

    Raises:
        InputError: A key is wrong. The error's `place` names it.

    >>> [round(step.flow * 3600) for step in load_plan("plan.toml").steps]
    [100, 60, 0]
    """
    text = read_text(arguments.path(path, "path"))
    refuse_empty(text, path)
    return parse_plan(text, file=path)


def parse_plan(text: str, *, file: Path | str = "plan") -> Plan:
    sections = validate(PlanSections, parse_toml(text, file), file, text)
    unrolled = (s for sweep in sections.sweeps for s in _steps(sweep, sections.flow_tolerance))
    steps = tuple(islice(unrolled, MOST_STEPS + 1))
    if len(steps) > MOST_STEPS:
        raise InputError(
            _("a plan may have at most {most} steps").format(most=MOST_STEPS),
            file=file,
            code="too_many_steps",
        )
    return Plan(text, sections, steps)


def _steps(sweep: SweepSection, tolerance: float) -> Iterator[Step]:
    settings = sweep.frequencies or sweep.speeds or (1.0,)
    largest = max((flow for flow in sweep.flows if flow != "open"), default=0.0)
    for repeat, setting, flow, position, npsh in product(
        range(1, sweep.repeats + 1),
        settings,
        sweep.flows or (None,),
        range(1, (sweep.positions or 1) + 1),
        sweep.npsh or (None,),
    ):
        scale = setting / settings[0] if sweep.scale_flows else 1.0
        share = min(tolerance, _SHUTOFF_TOLERANCE) if flow == 0 else tolerance
        yield Step(
            label=sweep.label or sweep.arrangement or "",
            arrangement=sweep.arrangement,
            frequency=setting if sweep.frequencies else None,
            speed=setting if sweep.speeds else None,
            flow=None if flow is None or flow == "open" else flow * scale,
            flow_tolerance=share * largest * scale,
            valve_open=flow == "open",
            position=(position, sweep.positions) if sweep.positions else None,
            npsh=npsh,
            repeat=repeat,
        )
