"""The words by which columns are known, in English, Portuguese and Spanish.

Entries are separated by "|"; inside one, "a/b c" means "a c" or "b c". Order, case, accents and
the filler words make no difference.
"""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import product

from daq.units import ROLES, Kind

Words = frozenset[str]

_PRESSURE = "pressure/pressao/presion/press/pres/p"
_POWER = "power/potencia/pot/p"
_SUCTION = "suction/inlet/intake/succao/sucao/entrada/aspiracao/aspiracion/succion/admissao/suc/asp"
_DISCHARGE = (
    "discharge/outlet/delivery/recalque/descarga/saida/salida/impulsion/impulsao"
    "/rec/des/desc/imp/dis"
)

#: Names that say what a column is, even among other words.
_NAMES = {
    "flow": "flow/flowrate/capacity/vazao/caudal/gasto/flujo/capacidade"
    "|volume/volumetric/volumetrica/volumetrico flow/vazao/caudal",
    "suction_pressure": f"{_PRESSURE} {_SUCTION}|{_PRESSURE} in|pasp/psuc/pin/vacuometro"
    "|vacuum/vacuo/vacio",
    "discharge_pressure": f"{_PRESSURE} {_DISCHARGE}|{_PRESSURE} out"
    "|pimp/pdes/pdesc/prec/pout/pdis",
    "atmospheric_pressure": f"{_PRESSURE} atmospheric/atmosferica/barometric/barometrica"
    "/atm/ambient|patm/barometer/barometro",
    "head": "head/hmt/tdh/amt/hman|altura manometrica",
    "speed": "speed/rotacao/rotacoes/revoluciones/rpm|velocidade/velocidad rotacao/giro/rotacion",
    "torque": "torque/conjugado/binario",
    "shaft_power": f"{_POWER} shaft/mechanical/brake/eixo/mecanica/eje/freno/mec|bhp/peixo/pmec",
    "active_power": f"{_POWER} active/electrical/electric/ativa/activa/eletrica/electrica/el/ele"
    "|pel/pele/pativa/wattmeter/wattimetro",
    "voltage": "voltage/tensao/tension/voltagem/voltaje/vrms",
    "current": "current/corrente/corriente/intensidad/amperagem/irms",
    "power_factor": f"{_POWER} factor/fator|cos phi/fi/φ|cosphi/cosφ/cosfi/fp/pf",
    "frequency": "frequency/frequencia/frecuencia/freq",
    "temperature": "temperature/temperatura/temp",
    "efficiency": "efficiency/rendimento/rendimiento/eficiencia",
    "npsh_required": "npshr/npsh3|npsh required/requerido/r",
}
#: Names that count only when they are the whole header.
_WHOLE_NAMES = {
    "set_frequency": "set/target/setpoint/ajustada/definida/programada/alvo/referencia/consigna"
    " frequency/frequencia/frecuencia",
    "label": "label/test/condition/run/series/rotulo/etiqueta/ensaio/ensayo/teste/condicao"
    "/condicion/serie/prueba",
    "point": "point/ponto/punto/pt/item/index/reading/medicao",
    "excluded": "excluded/excluido/excluida",
    "reason": "reason/motivo/razao",
    "simulated": "simulated/simulado/simulada",
    "date": "date/data/fecha/dia/day",
    "time": "time/tempo/tiempo/hora/horario/hour/horas/hours/timestamp/datetime/instante/cronometro"
    "|date/data/fecha time/hora|time stamp|time/tempo/tiempo elapsed/decorrido/fill/enchimento"
    "/llenado/stopwatch|elapsed/stopwatch",
    "volume": "volume/volumen/vol|volume/volumen collected/coletado/tank/tanque",
    "deflection": "deflection/deflexao/deflexion/desnivel/dh/dp/orifice/venturi|delta/d h/p"
    f"|{_PRESSURE} differential/diferencial|placa orificio",
    "power": "power/potencia/pot|power/potencia/pot motor/input/entrada"
    "/consumida/absorvida/absorbida",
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
    "voltage": "u",
    "current": "i",
    "efficiency": "η/eta/eff/rend",
    "npsh_required": "npsh",
    "time": "t",
}
#: Symbols that mean nothing without their unit.
_SYMBOLS_WITH_UNIT = {
    "flow": "discharge/descarga",
    "torque": "m/t/par/momento/τ|par motor",
    "active_power": "w",
    "voltage": "v",
    "frequency": "f",
    "temperature": "t/water/agua|t water/agua",
    "volume": "v",
    "power": "p/n",
    "efficiency": "n",
}
KINDS = {
    **ROLES,
    "set_frequency": Kind.FREQUENCY,
    "efficiency": Kind.FRACTION,
    "npsh_required": Kind.LENGTH,
    "time": Kind.TIME,
    "volume": Kind.VOLUME,
    "power": Kind.POWER,
    "demand": Kind.FLOW,
}


def _set(text: str) -> Words:
    return frozenset(text.split())


FILLERS = _set(
    "de da do del la of the at na en em e y pump bomba measured medida medido lida leitura "
    "avg average mean med media medio total overall rms rate value valor"
)
ABSOLUTE = _set("abs absolute absoluta absoluto")
VACUUM = _set("vacuum vacuo vacio vac vacuometro vacuometrica")
GAUGE = _set("gauge gage man manometrica relativa rel relative")
#: A column with one of these is about a quantity, and is not a reading of it.
NOT_READINGS = _set(
    "uncertainty incerteza incertidumbre error erro std sd stdev desvio desviacion sigma δ ± "
    "min max minimum maximum minimo maximo minima maxima status nominal rated set setpoint target "
    "alvo corrected corrigida corrigido corregida corregido converted convertida catalogue catalog "
    "catalogo model modelo theoretical teorica teorico specific especifica loss perda perdida "
    "apparent aparente reactive reativa reactiva hydraulic hidraulica switching chaveamento "
    "conmutacion mass massica masico static estatica velocity cinetica vapor vapour available "
    "disponivel coefficient coeficiente diameter diametro area thd harmonic harmonics unbalance "
    "bearing mancal rolamento winding enrolamento oil oleo air ar aire synchronous sincrona "
    "dc cc delta carrier portadora sampling amostragem muestreo"
)
_FLOW_METER = _set("venturi orifice orificio")
#: These make a temperature something other than the water's, and a head not the pump's.
OTHER_THINGS = {
    "temperature": _set("motor amb ambient ambiente room sala drive inversor carcaca casing"),
    "head": _set(
        f"{_SUCTION}/{_DISCHARGE}/system/sistema/npsh/elevation/friction".replace("/", " ")
    ),
    "suction_pressure": _FLOW_METER,
    "discharge_pressure": _FLOW_METER,
    "speed": _set("slip escorregamento deslizamiento"),
    "efficiency": _set("motor drive inversor global conjunto"),
}

_SUMMARIES = _set(
    "total totals totais totales subtotal subtotals sum soma suma somatorio sumatoria mean means "
    "average averages avg media medias medio medios promedio promedios median mediana std stdev sd "
    "deviation desvio desv desviacion uncertainty incerteza incertidumbre resolution resolucao "
    "resolucion accuracy precisao precision exatidao erro error"
)
_EXTREMES = _set("max min maximum minimum maximo minimo maxima minima")
_SUMMARY_DETAILS = _set(
    "de da do das dos del los las of the value values valor valores grand overall geral general "
    "global final aritmetica standard padrao pad estandar tipica dev expanded expandida points "
    "pontos puntos readings leituras lecturas σ k"
)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def names_summary(text: str, *, extremes: bool) -> bool:
    """Whether a row's label names a statistic and nothing else.

    >>> [names_summary(text, extremes=True) for text in ("Valor médio", "Abertura total")]
    [True, False]
    """
    words = set(re.findall(r"[^\W_]+", _plain(re.sub(r"\([^()]*\)", " ", text[:80]))))
    words -= _SUMMARY_DETAILS
    return bool(words) and words <= (_SUMMARIES | _EXTREMES if extremes else _SUMMARIES)


@lru_cache(maxsize=16384)
def words_of(text: str) -> Words:
    """
    >>> sorted(words_of("Pressão de Sucção"))
    ['pressao', 'succao']
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text.replace("∆", "Δ").replace("Δ", " delta "))
    return frozenset(re.findall(r"npsh3|[^\W\d_]+|\d+|±", _plain(spaced))) - FILLERS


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
