"""How a bench names fittings and nominal pipe sizes, and gives a pressure as a head."""

import re
import unicodedata
from contextlib import suppress

from analysis.fittings import INCHES_OF_DN, Fitting, nominal_bores, schedules
from daq.config import Measures, refuse
from daq.config.fields import unknown
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.units import Kind, find_unit, parse_quantity

_OTHER_NAMES = {
    Fitting.ENTRANCE: "entrada",
    Fitting.EXIT: "saida",
    Fitting.ELBOW_90: "cotovelo 90|joelho 90",
    Fitting.ELBOW_90_LONG: "curva 90|bend 90",
    Fitting.ELBOW_90_FLANGED: "cotovelo 90 flangeado",
    Fitting.ELBOW_45: "cotovelo 45|joelho 45",
    Fitting.RETURN_BEND: "curva 180",
    Fitting.TEE_RUN: "te passagem direta",
    Fitting.TEE_BRANCH: "te saida lateral",
    Fitting.GATE_VALVE: "registro gaveta|valvula gaveta",
    Fitting.GLOBE_VALVE: "registro globo|valvula globo",
    Fitting.ANGLE_VALVE: "registro angulo|valvula angular",
    Fitting.BALL_VALVE: "registro esfera|valvula esfera",
    Fitting.BUTTERFLY_VALVE: "valvula borboleta",
    Fitting.CHECK_VALVE: "valvula retencao|swing check valve",
    Fitting.LIFT_CHECK_VALVE: "valvula retencao pesada",
    Fitting.FOOT_VALVE: "valvula pe|valvula pe crivo",
}
_FILLERS = {"de", "com", "e", "graus", "degree"}
_COUNTED = re.compile(r"(?:([0-9]{1,3})(?:\s*[x×*]\s*|\s+))?(.+)", re.DOTALL)
_DN = re.compile(r"DN\s*([0-9]{1,4})", re.IGNORECASE)
_INCHES = re.compile(
    r"(?:NPS\s*)?(?:([0-9]{1,2}(?:[.,][0-9]+)?)(?![0-9/]))?[ .-]*(?:([1-7])/([248]))?"
    r'\s*(?:in|inch|inches|pol|polegadas?|"|”|″)?\.?',
    re.IGNORECASE,
)


def _words(text: str) -> frozenset[str]:
    """Whatever their order, case, accents or plurals."""
    plain = unicodedata.normalize("NFKD", text.replace("º", "")).encode("ascii", "ignore").decode()
    found = set(re.findall(r"[a-z]+|[0-9]+", plain.lower())) - _FILLERS
    return frozenset(word.removesuffix("s") for word in found)


_FITTINGS = {
    _words(name): fitting
    for fitting, others in _OTHER_NAMES.items()
    for name in (fitting, *others.split("|"))
}


def counted_fitting(written: str) -> tuple[Fitting, int]:
    """A fitting's name in English or Portuguese, after an optional count.

    >>> [(str(name), n) for name, n in map(counted_fitting, ["3 cotovelos 90°", "90 elbow"])]
    [('elbow_90', 3), ('elbow_90', 1)]
    """
    if whole := _FITTINGS.get(_words(written)):
        return whole, 1
    match = _COUNTED.fullmatch(written.strip())
    count, name = match.groups() if match else (None, "")
    if (fitting := _FITTINGS.get(_words(name))) is None:
        cause = _("there is no fitting “{name}”").format(name=name)
        known = _("; use one of: {names}").format(names=", ".join(Fitting))
        refuse(Notice(cause + known, code="unknown_fitting"), "fittings")
    return fitting, int(count or 1)


def nominal_bore(size: str, schedule: str) -> float:
    """The inside diameter in m of a size such as “1 1/2 in” or “DN40”.

    >>> round(nominal_bore("1 1/2 in", "40"), 5), round(nominal_bore("DN40", "40"), 5)
    (0.04094, 0.04094)
    """
    series = schedule.upper().removeprefix("SCH").strip()
    if series not in schedules():
        cause = _("there is no schedule “{name}”").format(name=schedule)
        refuse(Notice(unknown(cause, series, schedules()), code="unknown_schedule"), "schedule")
    bores = nominal_bores(series)
    if (inches := _inches(size.strip())) not in bores:
        cause = _("write a size such as “1 1/2 in” or “DN40”; this schedule has {sizes} in")
        sizes = "; ".join(f"{each:g}" for each in bores)
        refuse(Notice(cause.format(sizes=sizes), code="unknown_pipe_size"), "nominal_size")
    return bores[inches]


def _inches(size: str) -> float:
    """Zero if it is no size. A bare number is none: 20 may be a DN, or inches."""
    if metric := _DN.fullmatch(size):
        return INCHES_OF_DN.get(int(metric[1]), 0.0)
    if not (match := _INCHES.fullmatch(size)) or size.isdigit():
        return 0.0
    whole, above, below = match.groups()
    return float((whole or "0").replace(",", ".")) + (int(above) / int(below) if above else 0)


def metres_of_water(pressure: float) -> float:
    """A pressure in Pa as a head, by the conventional metre of water."""
    return pressure / find_unit("mca", Kind.PRESSURE).factor


class PressureHead(Measures):
    """Marks a pressure that is held in metres of water, and may be written in metres too."""

    def parse(self, written: object) -> float:
        with suppress(InputError):
            return parse_quantity(str(written), Kind.LENGTH)
        return metres_of_water(super().parse(written))
