"""The acceptance verdict of one sweep: its values at the guarantee, with their uncertainty."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.acceptance import (
    Acceptance,
    Check,
    Guarantee,
    Tolerances,
    cross_holds_within,
    evaluate_acceptance,
)
from analysis.anchored import AnchoredCurve, anchor, combined
from analysis.curves import Array, Curve
from analysis.flags import Flag
from daq.study.json_form import json_object
from daq.study.local_uncertainty import LocalUncertainty, local_uncertainty
from daq.study.messages import assumption_notice, notice, uncertainty_notice, unstated_notice
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent
from daq.study.rows import Rows, fit_quantity

# An unread speed is taken from the plate; a motor's slip puts the true one within about this share.
_UNREAD_SPEED = 0.015
# An uncertainty under this share of its value is only rounding, and is not given.
_NEGLIGIBLE = 1e-5


def check_json(check: Check | None) -> Any:
    keys = "guaranteed", "lowest", "highest", "measured", "u_measured", "passed", "deviation"
    return json_object(check, *keys)


@dataclass(frozen=True)
class Verdict:
    """One pump against the guarantee. `curve` names the sweep nearest the guaranteed speed.

    `head` is the fit of the whole sweep, and `through_readings` the curve that was judged.
    `uncertainties` are the measurement's at the guarantee, as shares, by the names that a grade's
    limits have; scatter alone is none. `reasons` say why anything is not decided.
    """

    curve: str
    head: Curve
    through_readings: AnchoredCurve
    result: Acceptance
    uncertainties: Mapping[str, float | None]
    allowed: Mapping[str, float | None]
    reasons: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.reasons, *self.cautions)

    def json(self) -> Any:
        names = "head", "flow", "efficiency", "power", "npsh3"
        result = {name: check_json(getattr(self.result, name)) for name in names}
        result |= json_object(self.result, "evaluation_flow", "well_spread", "passed")
        uncertainty = [
            {"quantity": name, "found": share, "allowed": self.allowed[name]}
            for name, share in self.uncertainties.items()
        ]
        return json_object(
            self, "curve", "head", "notes", "reasons", result=result, uncertainty=uncertainty
        )


class Judge:
    """Judges `rows`, whose `columns` are at the guaranteed speed and density.

    `quantities` name the efficiency and the power guaranteed. `speed_matters` says that the
    guarantee is for a speed, and not for the pump as it happened to run.
    """

    def __init__(
        self,
        guarantee: Guarantee,
        tolerances: Tolerances,
        quantities: tuple[str, str],
        rows: Rows,
        columns: Mapping[str, Array],
        *,
        speed_matters: bool,
    ) -> None:
        self._guarantee, self._tolerances, self._quantities = guarantee, tolerances, quantities
        self._rows, self._columns = rows, columns
        self._speed_unread = speed_matters and not rows.has("speed")
        self._speed_read = speed_matters and rows.has("speed")
        self._local: dict[str, LocalUncertainty] = {}
        self._reasons: list[str] = []

    def verdict(self, name: str, options: StudyOptions) -> Verdict | Absent:
        fit, *others = (
            fit_quantity(each, self._columns["flow"], self._columns[each], options)
            for each in ("head", *self._quantities)
        )
        if isinstance(fit, Absent):
            return fit
        head = anchor(fit)
        efficiency, power = (None if isinstance(each, Absent) else anchor(each) for each in others)
        result = evaluate_acceptance(self._guarantee, self._tolerances, head, efficiency, power)
        if result.cross is None:
            self._reasons.append(notice("guarantee_not_reached"))
        result = self._with_cross(result, head)
        flow = result.evaluation_flow
        result = replace(
            result,
            efficiency=self._at_flow(self._quantities[0], result.efficiency, efficiency, flow),
            power=self._at_flow(self._quantities[1], result.power, power, flow),
        )
        return Verdict(
            curve=name,
            head=fit,
            through_readings=head,
            result=result,
            uncertainties={
                each: None if local.is_scatter_only else local.share
                for each, local in self._local.items()
            },
            allowed={each: self._allowed(each) for each in self._local},
            reasons=tuple(dict.fromkeys(self._reasons)),
            cautions=tuple(self._cautions(result)),
        )

    def _with_cross(self, result: Acceptance, head: AnchoredCurve) -> Acceptance:
        """Head and flow, which are two readings of one curve and are decided together."""
        flow, value = self._guarantee.flow, result.head.measured
        names = ["flow", "head", *(["speed"] if self._speed_read else [])]
        at = min(max(flow, head.valid_range[0]), head.valid_range[1])
        self._local |= {name: self._uncertainty(name, at) for name in names}
        slope, value = head.slope(at), head(at) if value is None else value
        by_speed = abs(2 * value - slope * at)
        of_curve, proven = _curve_errors(head, at)
        spread = self._total(self._local["head"].of(value), slope * at, by_speed, of_curve, value)
        crossing, u_flow = result.flow.measured, None
        if spread and crossing is not None and (steepness := abs(head.slope(crossing))):
            u_flow = spread / steepness

        def holds(shift: float) -> bool:
            return cross_holds_within(self._guarantee, self._tolerances, head, shift)

        reasons = self._beyond_grade(names)
        reasons += self._unsettled("head", value, proven, by_speed, holds)
        self._reasons += reasons
        u_head = None if result.head.measured is None else spread
        return replace(
            result,
            head=_decided(result.head, u_head, not reasons),
            flow=_decided(result.flow, u_flow, not reasons),
        )

    def _at_flow(
        self, name: str, check: Check | None, curve: AnchoredCurve | None, flow: float | None
    ) -> Check | None:
        """Efficiency or power, at the flow where they are read."""
        if check is None:
            return None
        if curve is None or flow is None or (value := check.measured) is None:
            self._reasons.append(uncertainty_notice("guarantee_not_measured", name))
            return check
        self._local[name] = self._uncertainty(name, flow)
        by_flow = curve.slope(flow) * flow
        by_speed = abs((3 * value if name == self._quantities[1] else 0.0) - by_flow)
        of_curve, proven = _curve_errors(curve, flow)
        spread = self._total(self._local[name].of(value), by_flow, by_speed, of_curve, value)
        reasons = self._beyond_grade(
            [n for n in ("flow", "head", "speed", name) if n in self._local]
        )
        reasons += self._unsettled(name, value, proven, by_speed, check.holds_within)
        self._reasons += reasons
        return _decided(check, spread, not reasons)

    def _uncertainty(self, name: str, flow: float) -> LocalUncertainty:
        return local_uncertainty(self._rows, name, self._columns["flow"], flow)

    def _total(
        self, own: float | None, by_flow: float, by_speed: float, of_curve: float, value: float
    ) -> float | None:
        """`by_flow` and `by_speed` are the value's changes for a relative error of 1 in each."""
        speed = self._local.get("speed", LocalUncertainty(_UNREAD_SPEED * self._speed_unread))
        total = combined(own, self._local["flow"].of(by_flow), speed.of(by_speed), of_curve)
        return total if total and total > _NEGLIGIBLE * abs(value) else None

    def _allowed(self, name: str) -> float | None:
        limits = self._tolerances.uncertainty
        if self._rows.flagged(Flag.SHAFT_POWER_ESTIMATED):
            return limits.get(f"estimated_{name}", limits.get(name))
        return limits.get(name)

    def _assumed_beyond_grade(self, name: str) -> bool:
        """Whether assumptions are much of an uncertainty that is too large for the grade."""
        local = self._local[name]
        share, allowed = local.share or 0.0, self._allowed(name) or math.inf
        return share > allowed and local.assumed > share / 2

    def _beyond_grade(self, names: list[str]) -> list[str]:
        return [
            uncertainty_notice("uncertainty_beyond_grade", name, share, allowed)
            for name in names
            if (share := self._local[name].share)
            and (allowed := self._allowed(name))
            and share > allowed * (1 + 1e-9)
        ]

    def _unsettled(
        self,
        name: str,
        value: float,
        of_curve: float,
        by_speed: float,
        holds: Callable[[float], bool],
    ) -> list[str]:
        """What else could change the result: assumptions, or a curve that is too loosely known."""
        local, reasons = self._local[name], list[str]()
        assumed = local.assumed * abs(value)
        if local.open_keys or not holds(assumed) or self._assumed_beyond_grade(name):
            reasons.append(assumption_notice(name, local.keys))
        elif self._speed_unread and not holds(combined(assumed, _UNREAD_SPEED * by_speed) or 0.0):
            reasons.append(notice("verdict_rests_on_speed"))
        allowed = self._allowed(name)
        loose = (combined((local.share or 0.0) * value, of_curve) or 0.0) / (abs(value) or 1.0)
        if allowed and (local.share or 0.0) <= allowed < loose and not holds(loose * abs(value)):
            reasons.append(uncertainty_notice("curve_loosely_known", name, loose, allowed))
        return reasons

    def _cautions(self, result: Acceptance) -> list[str]:
        notes: list[str] = []
        if unstated := [each for local in self._local.values() for each in local.unstated]:
            notes.append(unstated_notice(unstated))
        if not self._tolerances.uncertainty:
            notes.append(notice("grade_without_uncertainty"))
        if not self._speed_read:
            notes.append(notice("test_speed_assumed" if self._speed_unread else "judged_as_run"))
        if not result.well_spread:
            notes.append(notice("flows_poorly_spread"))
        at_shaft = "shaft_power" in self._quantities and (result.efficiency or result.power)
        if at_shaft and self._rows.flagged(Flag.SHAFT_POWER_ESTIMATED):
            notes.append(notice("efficiency_estimated"))
        return notes


def _curve_errors(curve: AnchoredCurve, flow: float) -> tuple[float, float]:
    """What spacing and scatter leave uncertain at a flow, and how much of that is beyond doubt."""
    spacing = curve.interpolation_error(flow)
    return (
        math.hypot(spacing, curve.scatter_error(flow)),
        math.hypot(spacing, curve.evident_scatter(flow)),
    )


def _decided(check: Check, uncertainty: float | None, decides: bool) -> Check:
    return replace(check, u_measured=uncertainty, passed=check.passed if decides else None)
