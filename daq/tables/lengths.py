"""Tell from its label whether a length is a bore, a gauge's height, an arm or a level's rise."""

import re

from daq.tables.vocabulary import (
    BORES,
    DISCHARGE,
    FLOW_METER,
    GAUGE_HEIGHTS,
    NOT_READINGS,
    SUCTION,
    TANK,
    Words,
    word_set,
    words_of,
)

_PIPE = word_set("bore id di pipe tubo tubulacao tuberia dn nps")
_BORE = _PIPE | word_set("diameter diametro diam dia d ø φ")
_ARM = word_set("arm braco brazo")
_RISE = word_set("rise subida ascenso")
_CHANGE = word_set("delta dh variacao variacion")
_NOMINAL = word_set("dn nps size nominal externo external outer od comercial")
_HEIGHT = word_set("height elevation level altura cota nivel elevacao elevacion vertical")
# At a gauge, these may as well be its reading, or a length of pipe.
_MAYBE_HEIGHT = word_set("h z desnivel distance distancia")
_VACUUM_GAUGE = word_set("vacuometro manovacuometro")
_GAUGE = _VACUUM_GAUGE | word_set(
    "gauge gage manometro manometer tap tomada toma transducer transdutor transductor sensor"
)
_BOTH_GAUGES = word_set("between entre gauges manometros tomadas taps")
_DIFFERENCE = word_set("between entre difference diferenca diferencia desnivel delta")
_OTHER_THINGS = word_set(
    "impeller rotor impulsor rodete eye shaft eixo mercury "
    "mercurio length comprimento longitud roughness rugosidade thickness espessura throat "
    "garganta manometrica horizontal below abaixo debajo"
)
_OTHER_THINGS |= FLOW_METER | TANK | (NOT_READINGS - _BORE - _NOMINAL - _DIFFERENCE)
# A symbol with its subscript: Ds, Dr, zs, dz.
_SUBSCRIPTS = {"s": "1", "d": "2", "r": "2", "z": "z"}


def length_role(label: str) -> tuple[str | None, bool]:
    """The role of a length with this label, and whether the label leaves a doubt.

    A bore has a word for it and a side. A height has a word for it and names the gauges.
    Symbols alone leave a doubt, as D1 and D2 may be a venturi's; so does a nominal size.

    >>> length_role("Ø interno da sucção"), length_role("z2 - z1"), length_role("Rotor")
    (('suction_bore', False), ('gauge_height', True), (None, False))
    """
    words = _words(label)
    if words & _ARM:
        return "lever_arm", False
    if words & _RISE or (words & TANK and words & _CHANGE):
        return "level_rise", False
    if words & _OTHER_THINGS or ("head" in words and "z" not in words):
        return None, False
    named = [words & (SUCTION | _VACUUM_GAUGE), words & DISCHARGE]
    if named[1] == {"imp"} and not words & _PIPE:
        return None, False  # “Imp. dia.” is the impeller's
    marked = [words & {"1"}, words & {"2", "manometro"}]
    sides = [k for k in (0, 1) if named[k]] or [k for k in (0, 1) if marked[k]]
    if not words & (_HEIGHT | _MAYBE_HEIGHT):
        is_bore = len(sides) == 1 and words & (_BORE | {"size"})
        is_unsure = bool(words & _NOMINAL) or not any(named)
        return (BORES[sides[0]], is_unsure) if is_bore else (None, False)
    if not words & (_GAUGE | {"z"}):
        return None, False
    is_sure = words & _GAUGE and (words & _HEIGHT or ("desnivel" in words and words & _BOTH_GAUGES))
    is_one = len(sides) == 1 and not words & (_DIFFERENCE | _BOTH_GAUGES)
    return GAUGE_HEIGHTS[sides[0]] if is_one else "gauge_height", not is_sure


def _words(label: str) -> Words:
    """With singulars, and with symbols parted from their subscripts."""
    words = set(words_of(re.sub("[⌀∅]", " d ", label)))
    for word in list(words):
        if len(word) == 2 and word[0] in "dz" and word[1] in _SUBSCRIPTS:
            words |= {word[0], _SUBSCRIPTS[word[1]]}
        words.add(word.removesuffix("s"))
    return frozenset(words)
