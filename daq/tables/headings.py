"""What a column's header says: the quantity, its unit, and what a pressure is measured from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from daq.tables.cells import known_unit
from daq.tables.vocabulary import (
    ABSOLUTE,
    BY_DENSITY,
    CONSUMED,
    DEVICES,
    GAUGE,
    HORSEPOWER,
    KINDS,
    NOT_READINGS,
    OTHER_THINGS,
    PROMISED,
    TESTED,
    VACUUM,
    Words,
    are_known,
    indexes,
    words_of,
)
from daq.units import Kind, Unit

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_SCALE = re.compile(r"(?<![a-z])[x×*·]\s*10|10\s*(?:\^|\*\*|[-⁻³²⁴⁵⁶])|1e[-+]?[0-9]|/\s*100", re.I)
_UNCERTAINTY = re.compile(
    r"[uUσsδ]\s?\([^\W\d_]{2,}[^()]*\)\s*[(\[]|[uσδ]\([^()]*\)\s*(?:$|[(\[])|u_|U95"
)
_SQUARED = re.compile(r"[^\W\d_]+?(?:²|\^2)")
_REFERENCES = {"absolute": ABSOLUTE, "vacuum": VACUUM, "gauge": GAUGE}
_UNIT_SUFFIX = re.compile(
    r"(.+?)[\s,_-]*\(?(abs|a|g|gauge|man|rel|vac|v[aá]cuo|vacuum)\)?\.?", re.I
)
# A historian's “process value”, which would hide the unit before it.
_TAG_FIELD = re.compile(r"[._/](?:PV|Value|Avg)$", re.I)
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
# “Speed (m/s)” is not the shaft's, and “Pin (W)” is not a pressure.
_NAMESAKES = {(Kind.SPEED, Kind.VELOCITY), (Kind.PRESSURE, Kind.POWER)}
_LONGEST = 200
# A bare unit of one of these kinds leaves no doubt about the quantity.
_TELLING_KINDS = {Kind.FLOW: "flow", Kind.SPEED: "speed", Kind.TORQUE: "torque"}
_TELLING_KINDS |= {Kind.MASS_FLOW: "flow", Kind.DENSITY: "density", Kind.POWER: "power"}
# These do only if nothing else is said, as a sensor's signal is in volts too.
_TELLING_ALONE = {Kind.VOLTAGE: "voltage", Kind.TIME: "time"}
# Too common as subscripts and abbreviations to count among other words.
_ALONE_ONLY = frozenset({"h", "altura", "carga", "m", "w", "p", "pe", "ph", "pu", "in", "out"})
# Under a pressure, a length is that of a column of water.
_OF_WATER = {"m": "mca", "ft": "ftH2O", "feet": "ftH2O"}


@dataclass(frozen=True)
class Meaning:
    """`unit` is as written, known or not. A `loose` role yields to one that is named."""

    words: Words = frozenset()
    unit: str = ""
    reference: str | None = None
    role: str | None = None
    loose: bool = False

    @property
    def is_promised(self) -> bool:
        """Whether it is a guaranteed or an expected value."""
        return bool(self.words & PROMISED)

    def unit_of(self, kind: Kind | None = None) -> Unit | None:
        """The unit, if it is a known one of this kind."""
        return known_unit(self.unit, kind)


@dataclass(frozen=True)
class Heading:
    """One column. `names` are the ways to refer to it, the fullest first; `row` is its header's.

    `group` is the title that it shares with its neighbours, if the header has a row of those.
    """

    index: int
    row: int
    names: tuple[str, ...]
    meaning: Meaning
    group: str = ""

    @property
    def text(self) -> str:
        return self.names[0] if self.names else ""


def unit_for(text: str, kind: Kind | None) -> Unit | None:
    """The unit that `text` spells, as `kind` if it can be one."""
    text = _OF_WATER.get(text.lower(), text) if kind is Kind.PRESSURE else text
    return known_unit(text, kind) or known_unit(text)


def split_reference(text: str) -> tuple[str, str | None]:
    """
    >>> split_reference("psia"), split_reference("bar(g)"), split_reference("kPa")
    (('psi', 'absolute'), ('bar', 'gauge'), ('kPa', None))
    """
    match = None if known_unit(text) else _UNIT_SUFFIX.fullmatch(text)
    if match and known_unit(match[1], Kind.PRESSURE):
        return match[1], {"a": "absolute", "v": "vacuum"}.get(match[2][0].lower(), "gauge")
    return text, None


def is_unit(text: str) -> bool:
    """Whether a cell could belong to a row of units."""
    inner = text.strip("()[]{} ")
    return bool(_BRACKETS.fullmatch(text) or known_unit(split_reference(inner)[0]))


@lru_cache(maxsize=16384)
def understand(header: str, unit_cell: str = "") -> Meaning:
    """
    >>> meaning = understand("Pressão de sucção (kPa abs)")
    >>> meaning.role, meaning.unit, meaning.reference
    ('suction_pressure', 'kPa', 'absolute')
    """
    header = _TAG_FIELD.sub("", header[:_LONGEST].lstrip("#' ").translate(_WIDE_BRACKETS))
    if unit_cell:
        header += f" {unit_cell}" if _BRACKETS.fullmatch(unit_cell) else f" [{unit_cell[:40]}]"
    if header == "i":
        return Meaning(words_of(header), role="point")
    name, written = _split(header)
    unit, reference = split_reference(written)
    words = words_of(name)
    unit = unit or ("hp" if words == {"bhp"} else "")
    for stated, marks in _REFERENCES.items():
        reference = reference or (stated if words & marks else None)
    in_brackets = _BRACKETS.findall(header + "()")[0][0]
    if _SQUARED.match(name) or (_UNCERTAINTY.match(header) and not is_unit(in_brackets)):
        return Meaning(words, unit)
    role, loose = _role(words, unit)
    is_capital_h = re.fullmatch(r"H[\W\d_]*(?:total|man)?", name)
    if role is None and is_capital_h and known_unit(unit, Kind.LENGTH):
        role, loose = "head", True  # a small “h” in millimetres is a manometer's
    if role == "active_power" and words & CONSUMED and unit.lower() in HORSEPOWER:
        role = "power"
    if scale := _SCALE.search(name):
        unit = f"{name[scale.start() :].strip()} {unit}".strip()
    return Meaning(words, unit, reference, role, loose or bool(words & PROMISED))


def understand_rows(parts: Sequence[str], main: str, unit_cell: str) -> Meaning:
    """A header of several rows: as a whole, or else by the row that names most columns."""
    whole = understand(" ".join(parts), unit_cell)
    if (whole.role and not whole.loose) or len(parts) < 2 or whole.words & NOT_READINGS:
        return whole
    meanings = [understand(part, unit_cell or whole.unit) for part in (main, *parts) if part]
    for meaning in meanings:
        if meaning.role and not meaning.loose:
            others = _is_other_thing(whole.words, meaning.role)
            return whole if others else replace(meaning, reference=whole.reference)
    return whole


def _split(header: str) -> tuple[str, str]:
    """The name and the unit. Brackets that hold neither a unit nor known words are the unit."""
    inside = ["".join(groups).strip() for groups in _BRACKETS.findall(header)]
    name = _BRACKETS.sub(" ", header).strip()
    units = [text for text in inside if known_unit(split_reference(text)[0]) and text != "1"]
    if len(units) > 1 and units[-1].lower() == "a" and known_unit(units[0], Kind.PRESSURE):
        return name, f"{units[0]} abs"
    if units:
        return " ".join([name, *(text for text in inside if text != units[-1])]), units[-1]
    name, unit = _trailing_unit(name)
    name, unit = (name, unit) if unit or inside else _leading_unit(name)
    if unit and inside in (["g"], ["G"]):
        return name, f"{unit} g"
    remarks = [text for text in inside if unit or _is_remark(text)]
    unknown = [text for text in inside if text not in remarks]
    return " ".join([name, *remarks, *unknown[:-1]]), unit or "".join(unknown[-1:])


def _is_remark(text: str) -> bool:
    words = words_of(text) - ABSOLUTE - VACUUM - GAUGE
    return text == "1" or words <= NOT_READINGS or any(words in index for index in indexes()[:3])


def _trailing_unit(name: str) -> tuple[str, str]:
    """“Flow, m³/h”, “flow_l_min” or “rpm”. One letter counts only if the name before it agrees."""
    for start in [0, *(gap.end() for gap in re.finditer(r"[\s,_/:-]+", name))]:
        before, tail = name[:start].strip(" ,_/:-"), name[start:]
        for text in (tail, tail.replace("_", "/"), tail.replace("_", " ")):
            unit = known_unit(split_reference(text)[0]) if text.strip("1-. ") else None
            if unit and _ends_name(before, text):
                return re.sub(r"\s(in|em|en)$", "", before) if " " in before else before, text
    return name, ""


def _leading_unit(name: str) -> tuple[str, str]:
    """“KW IN” or “psi suction”, but not a tag such as “FT 101” or “CV position”."""
    text, _space, rest = name.replace("_", " ").partition(" ")
    if len(text) > 1 and known_unit(text) and re.search(r"[^\W\d]", rest):
        role = _role(words_of(rest), text)[0]
        if role in KINDS and _agrees(role, text) and are_known(words_of(rest)):
            return rest, text
    return name, ""


def _ends_name(before: str, text: str) -> bool:
    if not before:
        return not any(words_of(text) in index for index in indexes()[1:]) or "/" in text
    role = _role(words_of(before), "")[0] or _role(words_of(before), text)[0]
    if role in KINDS and known_unit(text, KINDS[role]):
        return True
    return len(text) > 1 and text.lower() not in ("in", "min", "atm", "var", "pol")


def _role(words: Words, unit: str) -> tuple[str | None, bool]:
    names, whole_names, symbols, unit_symbols = indexes()
    known = known_unit(unit)
    core = frozenset(word for word in words if not word.isdigit()) - ABSOLUTE
    # A name may be followed by its symbol, as in “Hydraulic power Ph”.
    spelled = frozenset(word for word in core if len(word) > 2 or word in NOT_READINGS)
    spelled = spelled if len(spelled) > 1 else core
    for key in (core, core - GAUGE, core - GAUGE - VACUUM, spelled, core - TESTED):
        for role in (*names.get(key, ()), *whole_names.get(key, ())):
            # No demand is read raw, so “Consumo (kW)” is something else.
            is_other = role == "demand" and known and not _agrees(role, unit)
            if not is_other and (KINDS.get(role), known and known.kind) not in _NAMESAKES:
                return role, False
        for role in (*symbols.get(key, ()), *unit_symbols.get(key, ())):
            # Q in mmHg or mA is a raw flow, but Q in watts is heat.
            raw = key == {"q"} and known and known.kind not in (Kind.POWER, Kind.REACTIVE_POWER)
            if role == "volume" and known and (key == {"v"}) != (known.kind is Kind.VOLUME):
                continue
            if _agrees(role, unit) or raw or (not known and role in symbols.get(key, ())):
                return role, False
    if words & NOT_READINGS:
        return None, False
    return _among_other_words(words, core, unit)


def _among_other_words(words: Words, core: Words, unit: str) -> tuple[str | None, bool]:
    """The unit narrows the roles down. Then a name, or else a symbol, picks one of them."""
    names, _whole_names, symbols, unit_symbols = indexes()
    known = known_unit(unit)
    # “Shaft kW” is the shaft's power.
    tiers = [(names, core | {"power"} if known and known.kind is Kind.POWER else core)]
    if known:
        # In “Manômetro de sucção” the side counts, not the instrument.
        marks = core - _ALONE_ONLY
        # A suction's height is not its pressure.
        marks = frozenset() if unit.lower() == "m" or words & {"head", "altura"} else marks
        tiers += [(symbols, marks - {"manometro"}), (symbols, marks), (unit_symbols, marks)]
    for index, present in tiers:
        found = {role for key, roles in index.items() if key <= present for role in roles}
        found = {role for role in found if not _is_other_thing(words, role)}
        fitting = {role for role in found if _agrees(role, unit, named=index is names)}
        if len(fitting) == 1:
            return fitting.pop(), index is not names
        if not known and len(found) == 1 and not words & DEVICES:
            return found.pop(), True
    if (told := _told_by_unit(words, unit)) and not _is_other_thing(words, told):
        return told, True
    return None, False


def _is_other_thing(words: Words, role: str) -> bool:
    return not words.isdisjoint(OTHER_THINGS.get(role, ()))


def _told_by_unit(words: Words, text: str) -> str | None:
    """A lone letter may be no unit at all, and milliamperes are a transmitter's."""
    unit = known_unit(text)
    if unit is None or (len(text) == 1 and not words and unit.kind not in _TELLING_KINDS):
        return None
    if unit.symbol == "A":
        return "current"
    is_alone = words <= {"motor"} and len(text) > 3
    return _TELLING_KINDS.get(unit.kind) or (_TELLING_ALONE.get(unit.kind) if is_alone else None)


def _agrees(role: str, text: str, *, named: bool = False) -> bool:
    unit = unit_for(text, KINDS[role])
    if unit is None:
        return role == "power_factor" and not text
    if role == "head" and unit.kind is Kind.LENGTH:
        return named or unit.symbol in ("m", "ft")
    if unit.kind is BY_DENSITY.get(role):
        return named or role != "head"
    if unit.symbol == "ftH2O" and text.lower() in _OF_WATER:
        return named  # “Suction (ft)” may be a pipe's length
    return unit.kind is KINDS[role]
