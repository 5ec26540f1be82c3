"""A catalogue's curves as equations with units, and its several impellers."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from analysis.inputs import Catalogue
from daq.config import Section, refuse
from daq.config.causes import about_keys
from daq.config.fields import Flow, Length, Number
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.units import Kind, find_unit

Terms = Annotated[tuple[Number, ...], Field(min_length=2, max_length=6)]
Points = tuple[tuple[float, float], ...]


class ImpellerSection(Section):
    """One of a catalogue's impellers. Its equations are in the catalogue's units."""

    diameter: Length
    head_polynomial: Terms
    efficiency_polynomial: Terms | None = None
    max_flow: Flow | None = None


class EquationKeys(Section):
    """H = A + BQ + CQ² and the like, constant first, for all stages at the catalogue's speed."""

    head_polynomial: Terms | None = None
    efficiency_polynomial: Terms | None = None
    flow_unit: str | None = None
    head_unit: str = "m"
    impellers: tuple[ImpellerSection, ...] = Field((), max_length=20)

    @property
    def has_equations(self) -> bool:
        return bool(self.head_polynomial or self.efficiency_polynomial or self.impellers)

    @model_validator(mode="after")
    def _units_known(self) -> Self:
        if self.has_equations and not self.flow_unit:
            cause = _("an equation needs the unit of its flow, such as m³/h")
            refuse(Notice(cause, code="unit_missing"), "flow_unit")
        if not self.has_equations and (self.flow_unit or "head_unit" in self.model_fields_set):
            cause = about_keys(
                _("this unit is for “{equation}”; “{coefficients}” are dimensionless"),
                "unit_without_equation",
                equation="head_polynomial",
                coefficients="head_coefficients",
            )
            refuse(cause, "flow_unit" if self.flow_unit else "head_unit")
        for key, kind in (("flow_unit", Kind.FLOW), ("head_unit", Kind.LENGTH)):
            try:
                if (symbol := getattr(self, key)) is not None:
                    find_unit(symbol, kind)
            except InputError as error:
                refuse(error.notice, key)
        return self

    @model_validator(mode="after")
    def _of_a_pump(self) -> Self:
        _check_equations(self)
        for index, each in enumerate(self.impellers):
            _check_equations(each, "impellers", index)
            if each.diameter in [other.diameter for other in self.impellers[:index]]:
                cause = Notice(_("this impeller is given twice"), code="impeller_repeated")
                refuse(cause, "impellers", index, "diameter")
        return self


def _check_equations(keys: EquationKeys | ImpellerSection, *place: str | int) -> None:
    head, efficiency = keys.head_polynomial, keys.efficiency_polynomial
    if head and not (head[0] > 0 and min(head[1:]) < 0):
        cause = _("write the constant first: the head at shut-off, which then falls with flow")
        refuse(Notice(cause, code="impossible_head_curve"), *place, "head_polynomial")
    if efficiency and not 0.05 < _peak(efficiency) / _scale(efficiency) < 1:
        cause = _("write the constant first, for an efficiency that peaks between 5 and 100 %")
        refuse(Notice(cause, code="impossible_efficiency_curve"), *place, "efficiency_polynomial")


def _peak(terms: tuple[float, ...]) -> float:
    """The first maximum at a flow above zero; zero if there is none."""
    curve = np.polynomial.Polynomial(terms)
    turns = [complex(root) for root in curve.deriv().roots()]
    flows = [
        at.real for at in turns if not at.imag and at.real > 0 > float(curve.deriv(2)(at.real))
    ]
    return float(curve(min(flows))) if flows else 0.0


def _scale(efficiency: tuple[float, ...]) -> float:
    """100 for percentages, which the peak tells from fractions."""
    return 100.0 if _peak(efficiency) > 1 else 1.0


def with_equations(
    catalogue: Catalogue,
    keys: EquationKeys,
    tabled: Mapping[float, Mapping[str, Points]],
    fitted: float | None,
) -> Catalogue:
    """`catalogue` with the equations in SI, and with the impellers of `keys` or of its table.

    Its own points are those of the impeller nearest the `fitted` diameter.
    """
    flow = find_unit(keys.flow_unit, Kind.FLOW).factor if keys.flow_unit else 1.0
    metres = find_unit(keys.head_unit, Kind.LENGTH).factor

    def in_si(terms: tuple[float, ...], unit: float) -> tuple[float, ...]:
        return tuple(unit * term / flow**power for power, term in enumerate(terms))

    def equations(base: Catalogue, own: EquationKeys | ImpellerSection) -> Catalogue:
        if head := own.head_polynomial:
            base = replace(base, head_polynomial=in_si(head, metres))
        if efficiency := own.efficiency_polynomial:
            base = replace(base, efficiency_polynomial=in_si(efficiency, 1 / _scale(efficiency)))
        return base

    shared = equations(catalogue, keys)
    impellers = {
        diameter: replace(
            shared,
            impeller=diameter,
            head_points=curves["head"],
            efficiency_points=curves["efficiency"],
            npsh_points=curves["npsh_required"],
        )
        for diameter, curves in tabled.items()
    }
    for each in keys.impellers:
        base = impellers.get(each.diameter, shared)
        flow_range = (0.0, each.max_flow) if each.max_flow else shared.flow_range
        own = replace(base, impeller=each.diameter, flow_range=flow_range, head_coefficients=None)
        impellers[each.diameter] = equations(own, each)
    if not impellers:
        return shared
    nearest = impellers[min(impellers, key=lambda diameter: abs(diameter - (fitted or 0)))]
    return nearest if len(impellers) == 1 else replace(nearest, impellers=tuple(impellers.values()))
