"""One point worked by hand, from the dials to the efficiencies.

Each line's result is what a calculator gives for the numbers printed on it, and the next lines
carry it on. A sum is printed only if it comes to the program's own value.
"""

import math

from analysis.assumed import Assumed
from analysis.flags import Flag
from analysis.inputs import SuctionReference
from analysis.performance import BestPoint
from daq.errors import code_of
from daq.i18n import _
from daq.report.arithmetic import calibrated, digits, operand, scaled, worked_out, written
from daq.report.description import text_columns
from daq.report.elements import Cell, Section, Table
from daq.report.overview import main_sweep
from daq.report.readings import decimals_of, reading_label, taken
from daq.results import Point, Results
from daq.results.exported import AS_EXPORTED
from daq.study import Study
from daq.tables.column_units import NOMINAL_DENSITY, NOMINAL_GRAVITY
from daq.units import ROLES, DisplayUnits, internal_unit, quantity_name

# Rounding to five figures, a dozen times over, stays well inside this share of a value.
_AGREEMENT = 1e-3
_SYMBOLS = {
    "flow": "Q",
    "suction_pressure": "p₁",
    "discharge_pressure": "p₂",
    "atmospheric_pressure": "p₀",
    "gauge_height": "Δz",
    "head": "H",
    "speed": "n",
    "torque": "T",
    "shaft_power": "Ps",
    "active_power": "Pel",
    "voltage": "V",
    "current": "I",
    "power_factor": "cos φ",
    "density": "ρ",
    "motor_efficiency": "ηm",
}


def worked_point_section(study: Study, units: DisplayUnits) -> Section | None:
    """The point nearest the best efficiency, or else that of most hydraulic power; or None."""
    results = study.results
    point = _chosen(study)
    if point is None or AS_EXPORTED in map(code_of, results.warnings):
        return None
    sheet = _Working(results, point, units)
    sheet.work()
    title = _("Point {number}, worked by hand").format(number=point.number)
    columns = text_columns(_("Quantity"), _("Reading or formula"), _("Calculation"), _("Result"))
    note = _(
        "Each line is rounded to five figures and carried into the next, so the last digit may "
        "differ from the table of results. 1 is the suction side, and 2 the discharge."
    )
    return Section(
        "worked_point", title, tables=(Table(title, columns, tuple(sheet.rows)),), notes=(note,)
    )


def _chosen(study: Study) -> Point | None:
    fitted = main_sweep(study)
    sweeps = [fitted] if fitted else study.curves.sweeps[:1]
    # An NPSH test's points are on no curve.
    kept = [point for each in sweeps for point in each.sweep.kept.points] or study.results.included
    points = [point for point in kept if point.value("hydraulic_power")]
    if fitted and isinstance(best := fitted.best, BestPoint):
        return min(points, key=lambda p: abs((p.value("flow") or 0) - best.flow), default=None)
    return max(points, key=lambda p: p.value("hydraulic_power") or 0, default=None)


class _Working:
    """The lines so far. Each method adds those that its quantity needs, and gives its digits."""

    def __init__(self, results: Results, point: Point, units: DisplayUnits) -> None:
        self.rows: list[tuple[Cell, ...]] = []
        self._results, self._point, self._units = results, point, units
        self._setup = results.bench.setup
        self._done: dict[str, str] = {}
        self._gravity = operand(self._setup.gravity)

    def work(self) -> None:
        flow, head = self._reading("flow"), self._head()
        product = f"{self._density()} * {self._gravity} * {flow} * {head}"
        hydraulic = self._result("hydraulic_power", "Ph", "ρ·g·Q·H", product, "W")
        active = self._active_power()
        if shaft := self._shaft_power(active):
            self._result("pump_efficiency", "η", "Ph / Ps", f"100 * {hydraulic} / {shaft}", "%")
        if active:
            self._result(
                "overall_efficiency", "ηg", "Ph / Pel", f"100 * {hydraulic} / {active}", "%"
            )

    def _line(
        self, title: str, symbol: str, how: str, expression: str, unit: str, true: float | None
    ) -> str:
        """`true` is the program's value, if it has one for this step."""
        value = worked_out(expression) if expression else math.nan
        if true is not None and not math.isclose(value, true, rel_tol=_AGREEMENT, abs_tol=1e-9):
            value, expression = true, ""
        shown = digits(value)
        is_sum = " " in expression
        result = f"{symbol} = {written(shown)} {unit}".rstrip()
        self.rows.append((title, how, written(expression) if is_sum else "", result))
        return operand(float(shown), 12)

    def _result(self, name: str, symbol: str, formula: str, expression: str, unit: str) -> str:
        if (value := self._point.value(name)) is None:
            return ""
        true = 100 * value if unit == "%" else value
        return self._line(self._title(name), symbol, formula, expression, unit, true)

    def _title(self, name: str) -> str:
        at_shaft = name in ("shaft_power", "pump_efficiency")
        if at_shaft and Flag.SHAFT_POWER_ESTIMATED in self._point.flags:
            return _("{quantity}, estimated").format(quantity=quantity_name(name))
        return quantity_name(name)

    def _is_read(self, name: str) -> bool:
        return name in self._point.readings

    def _reading(self, name: str, *, sign: int = 1, symbol: str = "") -> str:
        """From the dial, through its calibration and zero, to the internal unit."""
        if name in self._done:
            return self._done[name]
        reading = taken(self._results, self._point, name, self._units)
        assert reading
        raw = f"{reading.value:z.{decimals_of([reading])}f}"
        expression, unit = f"({raw})" if raw.startswith("-") else raw, reading.unit
        if (channel := reading.channel) and channel.calibration:
            expression = scaled(expression, unit.factor / channel.raw_unit.factor)
            expression, unit = calibrated(channel, expression, reading.value), channel.unit
        if round(reading.zero / unit.factor, 6):
            expression += f" - {operand(reading.zero / unit.factor, 4)}"
        if (column := self._results.columns.get(name)) and column.by_density:
            expression = self._over_density(expression, unit.factor, is_head=name == "head")
        else:
            expression = scaled(expression, unit.factor)
        if sign < 0:
            expression = f"-({expression})" if " " in expression else f"0 - {expression}"
        label, dial_unit = reading_label(self._results, name, reading)
        how = f"{written(raw)} {dial_unit}".rstrip()
        if label != quantity_name(name):
            how = f"{label}: {how}"
        if round(reading.zero / unit.factor, 6):
            how = _("{reading}, less its zero").format(reading=how)
        internal = internal_unit(ROLES[name]).symbol
        true = sign * self._point.readings[name].value
        self._done[name] = self._line(
            quantity_name(name),
            symbol or _SYMBOLS[name],
            how,
            expression,
            "" if internal == "1" else internal,
            true,
        )
        return self._done[name]

    def _over_density(self, reading: str, factor: float, *, is_head: bool) -> str:
        """A mass flow as a volume, or a pressure as a head. `factor` is for the nominal liquid."""
        if not is_head:
            return f"{scaled(reading, factor * NOMINAL_DENSITY)} / {self._density()}"
        pascals = scaled(reading, factor * NOMINAL_DENSITY * NOMINAL_GRAVITY)
        return f"{pascals} / ({self._density()} * {self._gravity})"

    def _density(self) -> str:
        if self._is_read("density"):
            return self._reading("density")
        if "density" not in self._done:
            how = _("as stated")
            if isinstance(source := self._setup.density, str):
                how = _("water at {temperature} °C ({source})").format(
                    temperature=self._temperature(), source=source.upper()
                )
            self._done["density"] = self._result("density", "ρ", how, "", "kg/m³")
        return self._done["density"]

    def _temperature(self) -> str:
        assumed = (a.value for a in self._point.result.assumptions if a.code is Assumed.TEMPERATURE)
        values = (self._point.value("temperature"), self._setup.temperature, *assumed)
        return next((written(digits(float(v), 3)) for v in values if v is not None), "—")

    def _head(self) -> str:
        if self._is_read("head"):
            return self._reading("head")
        taps, gravity = self._setup.taps, self._gravity
        flooded = taps.suction_reference is SuctionReference.FLOODED
        suction = "0" if flooded else self._suction()
        discharge, density = self._reading("discharge_pressure"), self._density()
        rise = f"({discharge} - {suction}) / ({density} * {gravity})"
        terms = {"Hp": self._line(_("Pressure head"), "Hp", "(p₂ − p₁) / (ρ·g)", rise, "m", None)}
        if taps.discharge_bore and (flooded or taps.suction_bore):
            inlet = "0"
            if taps.suction_bore and not flooded:
                inlet = self._velocity(_("Suction velocity"), "₁", taps.suction_bore)
            outlet = self._velocity(_("Discharge velocity"), "₂", taps.discharge_bore)
            rise = f"({outlet} ** 2 - {inlet} ** 2) / (2 * {gravity})"
            terms["Hv"] = self._line(
                _("Velocity head"), "Hv", "(v₂² − v₁²) / (2·g)", rise, "m", None
            )
        is_read = self._is_read("gauge_height")
        terms["Δz"] = self._reading("gauge_height") if is_read else operand(taps.height_difference)
        return self._result("head", "H", " + ".join(terms), " + ".join(terms.values()), "m")

    def _suction(self) -> str:
        """As a gauge pressure."""
        reference = self._setup.taps.suction_reference
        if reference is not SuctionReference.ABSOLUTE:
            is_vacuum = reference is SuctionReference.VACUUM
            return self._reading("suction_pressure", sign=-1 if is_vacuum else 1)
        absolute = self._reading("suction_pressure", symbol="p₁,abs")
        if self._is_read("atmospheric_pressure"):
            air = self._reading("atmospheric_pressure")
        else:
            found = self._point.result.assumptions
            assumed = (float(a.value) for a in found if a.code is Assumed.ATMOSPHERE)
            air = operand(self._setup.atmospheric_pressure or next(assumed), 6)
        title, formula = _("Suction, as a gauge pressure"), _("p₁,abs − atmospheric pressure")
        return self._line(title, "p₁", formula, f"{absolute} - {air}", "Pa", None)

    def _velocity(self, title: str, side: str, bore: float) -> str:
        expression = f"4 * {self._reading('flow')} / (pi * {operand(bore)} ** 2)"
        return self._line(title, f"v{side}", f"4·Q / (π·D{side}²)", expression, "m/s", None)

    def _active_power(self) -> str:
        if self._is_read("active_power"):
            return self._reading("active_power")
        if self._point.value("active_power") is None:
            return ""
        names = [name for name in ("voltage", "current", "power_factor") if self._is_read(name)]
        factors = {"√3": "root3"} if self._setup.motor.phases == 3 else {}
        factors |= {_SYMBOLS[name]: self._reading(name) for name in names}
        return self._result(
            "active_power", "Pel", "·".join(factors), " * ".join(factors.values()), "W"
        )

    def _shaft_power(self, active: str) -> str:
        point = self._point
        if self._is_read("shaft_power"):
            return self._reading("shaft_power")
        if (shaft := point.value("shaft_power")) is None:
            return ""
        if self._is_read("torque"):
            expression = f"{self._reading('torque')} * 2 * pi * {self._reading('speed')} / 60"
            return self._result("shaft_power", "Ps", "T·2π·n / 60", expression, "W")
        factors, rest = {"Pel": active}, shaft / (point.value("active_power") or math.nan)
        if motor := point.value("motor_efficiency"):
            rest /= motor
            if self._is_read("motor_efficiency"):
                factors["ηm"] = self._reading("motor_efficiency")
            else:
                is_typical = Flag.GENERIC_MOTOR_EFFICIENCY in point.flags
                how = (
                    _("typical, at this load") if is_typical else _("its catalogue's, at this load")
                )
                factors["ηm"] = self._result("motor_efficiency", "ηm", how, "", "")
        if not math.isclose(rest, 1, rel_tol=1e-6):
            title = _("Drive, cable and transmission")
            factors["ηt"] = self._line(title, "ηt", _("efficiency, estimated"), "", "", rest)
        return self._result(
            "shaft_power", "Ps", "·".join(factors), " * ".join(factors.values()), "W"
        )
