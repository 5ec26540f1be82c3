"""The words by which columns are known, in English, Portuguese and Spanish.

Entries are separated by "|"; inside one, "a/b c" means "a c" or "b c". Order, case, accents and
the filler words make no difference.
"""

import re
from functools import cache, lru_cache
from itertools import product

from daq.i18n import N_, _
from daq.units import ROLES, Kind, quantity_name
from daq.units.words import unaccented

Words = frozenset[str]

_PRESSURE = "pressure/pressao/presion/press/pres/p"
_POWER = "power/potencia/pot/p"
_SHAFT = "shaft/mechanical/brake/eixo/mecanica/eje/freno/mec/bhp"
_CONSUMED = "consumida/consumed/consumption/consumo"
_EFFICIENCY = "efficiency/rendimento/rendimiento/eficiencia"
_SUCTION = (
    "suction/inlet/intake/succao/sucao/entrada/aspiracao/aspiracion/succion/admissao"
    "/suc/asp/ent/montante"
)
_DISCHARGE = (
    "discharge/outlet/delivery/recalque/descarga/saida/salida/impulsion/impulsao"
    "/rec/des/desc/imp/dis/disch/jusante"
)

#: Names that say what a column is, even among other words.
_NAMES = {
    "flow": "flow/flowrate/capacity/vazao/caudal/gasto/flujo/capacidade"
    "|volume/volumetric/volumetrica/volumetrico flow/vazao/caudal",
    "suction_pressure": f"{_PRESSURE} {_SUCTION}|{_PRESSURE} in|pin"
    "|vacuum/vacuo/vacio/vacuometro/manovacuometro",
    "discharge_pressure": f"{_PRESSURE} {_DISCHARGE}|{_PRESSURE} out",
    "atmospheric_pressure": f"{_PRESSURE} atmospheric/atmosferica/barometric/barometrica"
    "/atm/ambient|barometer/barometro",
    "head": "head/hmt/tdh/amt/adt/cdt/hman"
    "|altura/carga manometrica/elevacao/elevacion/util/dinamica"
    f"|{_PRESSURE} rise/increase/ganho/aumento/incremento",
    "speed": "speed/rotacao/rotacoes/revoluciones/rpm|velocidade/velocidad rotacao/giro/rotacion",
    "torque": "torque/conjugado/binario",
    "shaft_power": f"{_POWER} {_SHAFT}|bhp|motor output",
    "active_power": f"{_POWER} active/electrical/electric/ativa/activa/eletrica/electrica/el/ele"
    f"|{_POWER} {_CONSUMED}/mains/rede/red|w eletrica/electrica/electrical/el|motor input"
    "|pel/wattmeter/wattimetro",
    "voltage": "voltage/tensao/tension/voltagem/voltaje/vrms",
    "current": "current/corrente/corriente/intensidad/amperagem/irms",
    "power_factor": f"{_POWER} factor/fator|cos phi/fi/φ|cosphi/cosφ/cosfi/fp/pf",
    "frequency": "frequency/frequencia/frecuencia/freq",
    "temperature": "temperature/temperatura/temp",
    "density": "density/densidade/densidad/sg|massa/masa especifica|specific gravity",
    "gauge_height": "height gauge|cota manometro"
    "|height/desnivel/altura between/entre gauges/manometros"
    "|nivel/level dinamico/dynamic/pumping/well/poco/pozo/bombeamento",
    "motor_efficiency": f"{_EFFICIENCY}/η/eta/eff/rend motor",
    "efficiency": _EFFICIENCY,
    "npsh_required": "npshr/npsh3|npsh required/requerido/r",
}
#: Names that count only when they are the whole header.
_WHOLE_NAMES = {
    "set_frequency": "set/target/setpoint/ajustada/definida/programada/alvo/referencia/consigna"
    " frequency/frequencia/frecuencia",
    "switching_frequency": "frequency/frequencia/frecuencia/freq/f"
    " switching/carrier/pwm/chaveamento/comutacao/conmutacion/portadora|switching/chaveamento/fsw",
    "critical_pressure": f"{_PRESSURE} critical/critica|critical/critico point/ponto/punto"
    f"|{_PRESSURE} critical/critico point/ponto/punto|{_PRESSURE} no/el critico ponto/punto",
    "label": "label/test/condition/run/series/rotulo/etiqueta/ensaio/ensayo/teste/condicao"
    "/condicion/serie/prueba",
    "excluded": "excluded/desconsiderado/desconsiderada/excluido/excluida",
    "point": "point/ponto/punto/pt/item/index/medicao/no",
    "reason": "reason/motivo/razao",
    "simulated": "simulated/simulado/simulada",
    "date": "date/data/fecha/dia/day",
    "time": "time/tempo/tiempo/hora/horario/hour/horas/hours/timestamp/datetime/instante/cronometro"
    "|date/data/fecha time/hora|time stamp|time/tempo/tiempo elapsed/decorrido/fill/enchimento"
    "/llenado/stopwatch/coleta|elapsed/stopwatch/duration/duracao/duracion",
    "volume": "volume/volumen/vol|volume/volumen collected/coletado/tank/tanque/balde/bucket",
    "deflection": "deflection/deflexao/deflexion/desnivel/dh/dp/orifice/venturi|delta/d h/p"
    f"|{_PRESSURE} differential/diferencial|placa orificio",
    "power": "power/potencia/pot|power/potencia/pot motor/input/entrada/absorvida/absorbida",
    "hydraulic_power": f"{_POWER} hydraulic/hidraulica/hid/hyd/water/fluid/fluido/util",
    "overall_efficiency": f"{_EFFICIENCY}/η/rend global/conjunto/gl/g",
    "demand": "demand/demanda/consumo/consumption",
    "k": "k|k/coefficient/coeficiente system/sistema",
}
#: Symbols and loose words, which count if the unit, when there is one, agrees.
_SYMBOLS = {
    "flow": "q/qv",
    "suction_pressure": f"{_SUCTION}/ps",
    "discharge_pressure": f"{_DISCHARGE}/pd/pr/manometro",
    "head": "h/hm/hb/ht/altura/carga",
    "speed": "n/omega/ω/velocidade/velocidad/giro/rot",
    "torque": "par",
    "voltage": "u",
    "current": "i",
    "efficiency": "η/eta/eff/rend",
    "npsh_required": "npsh",
    "time": "t",
    "density": "ρ/rho",
}
#: Symbols that mean nothing without their unit.
_SYMBOLS_WITH_UNIT = {
    "flow": "discharge/descarga",
    "torque": "m/t/momento/τ|par motor",
    "active_power": "w",
    "voltage": "v/voltmeter/voltimetro/supply/mains/battery/rede/alimentacao/alimentacion/bateria",
    "current": "ammeter/amperimetro",
    "frequency": "f/drive/vfd/inverter/inversor/variador",
    "suction_pressure": "pe/in",
    "discharge_pressure": "out",
    "hydraulic_power": "ph/pu",
    "temperature": "t/water/agua|t water/agua",
    "volume": "v/mass/massa/masa/weight/peso",
    "power": "p/n",
    "efficiency": "n",
}
#: The roles whose columns go into the analysis, each under its own name.
MEASURED = tuple(ROLES)
PRESSURES = ("suction_pressure", "discharge_pressure")
BORES = ("suction_bore", "discharge_bore")
#: Each gauge's height above any one level, such as the floor.
GAUGE_HEIGHTS = ("suction_gauge_height", "discharge_gauge_height")
#: The role of a length that is written on a sheet and has no known use.
OTHER_LENGTH = "length"
#: The roles that may be held through a sweep, and so be written only once.
HELD = (
    *("speed", "frequency", "set_frequency", "voltage", "power_factor", "volume"),
    *("temperature", "density", "atmospheric_pressure", "suction_pressure"),
    *("gauge_height", "motor_efficiency", "switching_frequency", *BORES, *GAUGE_HEIGHTS),
)
#: The constants that only serve to work out a flow or a torque.
FACTORS = ("volume", "tank_area", "level_rise", "lever_arm")
KINDS = {
    **ROLES,
    **dict.fromkeys((*BORES, *GAUGE_HEIGHTS, OTHER_LENGTH), Kind.LENGTH),
    "lever_arm": Kind.LENGTH,
    "level_rise": Kind.LENGTH,
    "tank_area": Kind.AREA,
    "critical_pressure": Kind.PRESSURE,
    "hydraulic_power": Kind.POWER,
    "overall_efficiency": Kind.FRACTION,
    "set_frequency": Kind.FREQUENCY,
    "efficiency": Kind.FRACTION,
    "npsh_required": Kind.LENGTH,
    "time": Kind.TIME,
    "volume": Kind.VOLUME,
    "power": Kind.POWER,
    "demand": Kind.FLOW,
}
#: Kinds of unit that a role may have instead, which the liquid's density turns into its own.
BY_DENSITY = {"head": Kind.PRESSURE, "flow": Kind.MASS_FLOW, "volume": Kind.MASS}
#: These have one unit in practice, so beside a label it may go unsaid.
USUAL_UNITS = {"speed": "rpm", "frequency": "Hz", "set_frequency": "Hz", "voltage": "V"}
USUAL_UNITS |= {"current": "A", "power_factor": "1", "temperature": "°C"}
_ROLE_NAMES = {
    "critical_pressure": N_("Pressure at the critical point"),
    "date": N_("Date"),
    "discharge_bore": N_("Discharge bore"),
    "discharge_gauge_height": N_("Height of the discharge gauge"),
    "efficiency": N_("Efficiency"),
    "excluded": N_("Excluded"),
    "force": N_("Force on the arm"),
    "hour": N_("Hour"),
    "label": N_("Label"),
    "level_rise": N_("Rise of the level"),
    "lever_arm": N_("Dynamometer arm"),
    "npsh_required": N_("NPSH required"),
    "reason": N_("Reason"),
    "set_frequency": N_("Set frequency"),
    "simulated": N_("Simulated"),
    "suction_bore": N_("Suction bore"),
    "suction_gauge_height": N_("Height of the suction gauge"),
    "supply_frequency": N_("Supply frequency"),
    "tank_area": N_("Area of the tank"),
    "time": N_("Time"),
    "volume": N_("Volume"),
}


def role_name(role: str) -> str:
    """The words for any role that a column can have."""
    return _(_ROLE_NAMES[role]) if role in _ROLE_NAMES else quantity_name(role)


def word_set(text: str) -> Words:
    return frozenset(text.replace("/", " ").split())


FILLERS = word_set(
    "de da do del la of the at na en em e y pump bomba measured medida medido lida leitura "
    "lectura reading avg average mean med media medio total overall rms rate value valor "
    "experimental real actual"
)
ABSOLUTE = word_set("abs absolute absoluta absoluto")
VACUUM = word_set("vacuum vacuo vacio vac vacuometro vacuometrica")
GAUGE = word_set("gauge gage man manometrica relativa rel relative")
#: A column with one of these is about a quantity, and is not a reading of it.
NOT_READINGS = word_set(
    "uncertainty incerteza incertidumbre error erro std sd stdev desvio desviacion sigma δ ± "
    "min max minimum maximum minimo maximo minima maxima status nominal rated set setpoint target "
    "alvo corrected corrigida corrigido corregida corregido converted convertida catalogue catalog "
    "catalogo model modelo theoretical teorica teorico specific especifica especifico "
    "apparent aparente reactive reativa reactiva hydraulic hidraulica switching chaveamento "
    "conmutacion static estatica velocity cinetica vapor vapour available loss perda perdida "
    "disponivel coefficient coeficiente diameter diametro area thd harmonic harmonics unbalance "
    "bearing mancal rolamento winding enrolamento oil oleo air ar aire synchronous sincrona "
    "dc cc delta carrier portadora sampling amostragem muestreo sp alarm alarme limit limite "
    "placa nameplate design projeto fabricante installed instalada"
)
#: With no unit to go by, these make a tag a device or a state.
DEVICES = word_set(
    "valve valvula control controle switch chave totalizer totalizador regime direction sentido "
    "mode modo fault falha number numero step ratio factor fator loop signal sinal raw"
)
#: A column of numbers with one of these may name the pump that was tested.
VARIANTS = word_set("pump bomba impeller rotor impulsor rodete stages estagios etapas trim")
#: A value that was promised yields to one that was tested. A catalogue or a demand has no other.
PROMISED = word_set(
    "guaranteed garantida garantizada garantizado expected esperada esperado predicted prevista "
    "previsto published"
)
TESTED = word_set("test tested teste ensaio ensayo prueba bancada")
MEANS = word_set("mean average avg media medio med promedio")
SUCTION, DISCHARGE = word_set(_SUCTION), word_set(_DISCHARGE)
#: Pump makers give the shaft's power in these, and call it “consumed”.
HORSEPOWER, CONSUMED = word_set("cv hp"), word_set(_CONSUMED)
TANK = word_set("tank tanque reservoir reservatorio deposito caixa")
FLOW_METER = word_set("venturi orifice orificio")
#: These make a temperature something other than the water's, and a head not the pump's.
OTHER_THINGS = {
    "temperature": word_set("motor amb ambient ambiente room sala drive inversor carcaca casing"),
    "head": SUCTION | DISCHARGE | word_set("system sistema npsh elevation friction geometrica"),
    "active_power": word_set(_SHAFT),
    "gauge_height": SUCTION | FLOW_METER | TANK | word_set("estatico mercury mercurio"),
    "suction_pressure": FLOW_METER,
    "discharge_pressure": FLOW_METER,
    "speed": word_set("slip escorregamento deslizamiento"),
    "power": word_set("q heat calor heater aquecedor useful output"),
    "voltage": word_set("sensor transducer transdutor signal sinal bus barramento"),
    "current": word_set(
        "sensor transducer transdutor signal sinal loop fla neutral neutro field campo partida"
    ),
    "efficiency": word_set("motor drive inversor global conjunto m v"),
}

_INITIALS = re.compile(r"\b(?:(?:[^\W\d_]\.)+[^\W\d_]\b|[Nn]\.?°)")
# The symbols that people write against a word, as in “Psucção”.
_GLUED = word_set("p h q n t i u v w f d z η ρ")
_SUMMARIES = word_set(
    "total totals totais totales subtotal subtotals sum soma suma somatorio sumatoria mean means "
    "average averages avg media medias medio medios promedio promedios median mediana std stdev sd "
    "deviation desvio desv desviacion uncertainty incerteza incertidumbre resolution resolucao "
    "resolucion accuracy precisao precision exatidao erro error"
)
_EXTREMES = word_set("max min maximum minimum maximo minimo maxima minima")
_SUMMARY_DETAILS = word_set(
    "de da do das dos del los las of the value values valor valores grand overall geral general "
    "global final aritmetica standard padrao pad estandar tipica dev expanded expandida points "
    "pontos puntos readings leituras lecturas σ k"
)


def names_setting(text: str) -> bool:
    """Whether a statistic's name could as well be a setting's, as in low, medium and high."""
    return all_words(text) <= _EXTREMES | {"media", "medio", "total"}


def names_summary(text: str) -> bool:
    """Whether a row's label names a statistic and nothing else.

    >>> [names_summary(text) for text in ("Valor médio", "Abertura total")]
    [True, False]
    """
    words = set(re.findall(r"[^\W_]+", unaccented(re.sub(r"\([^()]*\)", " ", text[:80]))))
    words -= _SUMMARY_DETAILS
    return bool(words) and words <= _SUMMARIES | _EXTREMES


@lru_cache(maxsize=16384)
def words_of(text: str) -> Words:
    """
    >>> sorted(words_of("Pressão de Sucção")), sorted(words_of("F.P.")), sorted(words_of("N°"))
    (['pressao', 'succao'], ['fp'], ['no'])
    """
    text = text.replace("∆", "Δ").replace("Δ", " delta ").replace("η", " η ")
    text = _INITIALS.sub(lambda found: found[0].replace(".", "").replace("°", "o") + " ", text)
    spaced = re.sub(r"(?<=[a-zà-ÿ]{2})(?=[A-Z])", " ", text)
    words = re.findall(r"npsh3|[^\W\d_]+|\d+|±", unaccented(spaced))
    return frozenset(part for word in words for part in _known_parts(word)) - FILLERS


def all_words(text: str) -> Words:
    """As written, with the filler words."""
    return frozenset(re.findall(r"[^\W\d_]+", unaccented(text)))


def _known_parts(word: str) -> tuple[str, ...]:
    """A word that is not known may be a plural, two words glued together, or one cut short.

    >>> [_known_parts(word) for word in ("psuccao", "htotal", "manom", "mtr")]
    [('p', 'succao'), ('h', 'total'), ('manometrica',), ('motor',)]
    """
    known = _known_words()
    if word not in known and word in _without_vowels():
        return (_without_vowels()[word],)
    if word in known or len(word) < 4:
        return (word,)
    for singular in (word.removesuffix("s"), word.removesuffix("es"), word[:-3] + "ao"):
        if singular in known and len(singular) > 3 and word.endswith("s"):
            return (singular,)
    for cut in range(1, len(word) - 2):
        start, end = word[:cut], word[cut:]
        if end in known and start in known and (cut > 2 or (cut == 1 and start in _GLUED)):
            return (start, end)
    if whole := _completed(word):
        return (whole,)
    return (word[0], whole) if word[0] in _GLUED and (whole := _completed(word[1:])) else (word,)


def _completed(start: str) -> str | None:
    """Four letters are too few to stand for anything but a quantity's name, as “suct” does."""
    known = _known_words() if len(start) > 4 else frozenset().union(*indexes()[0])
    longer = (word for word in known if word.startswith(start))
    return min((word for word in longer if len(word) > len(start) + 1 > 4), default=None)


@cache
def _without_vowels() -> dict[str, str]:
    """The words of the quantities' names, by short forms such as “pwr” and “spd”."""
    words = sorted(frozenset().union(*indexes()[0]), reverse=True)
    short = {re.sub("[aeiou]", "", word): word for word in words if word[0] not in "aeiou"}
    return {letters: word for letters, word in short.items() if len(letters) > 2}


def are_known(words: Words) -> bool:
    """Whether each word is in the vocabulary or is a subscript."""
    return all(len(word) < 3 or word in _known_words() for word in words)


@cache
def _known_words() -> Words:
    named = (word for index in indexes() for words in index for word in words)
    others = (word for words in OTHER_THINGS.values() for word in words)
    return FILLERS.union(named, others, NOT_READINGS, ABSOLUTE, VACUUM, GAUGE, DEVICES, VARIANTS)


def _expand(entries: dict[str, str]) -> dict[Words, list[str]]:
    index: dict[Words, list[str]] = {}
    for name, text in entries.items():
        for entry in text.split("|"):
            for choice in product(*(part.split("/") for part in entry.split())):
                index.setdefault(frozenset(choice), []).append(name)
    return index


@cache
def indexes() -> tuple[dict[Words, list[str]], ...]:
    """Names, whole names, symbols and symbols that need a unit, each by its words."""
    return tuple(map(_expand, (_NAMES, _WHOLE_NAMES, _SYMBOLS, _SYMBOLS_WITH_UNIT)))
