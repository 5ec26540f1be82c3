"""Units spelled out in English, Portuguese or Spanish, turned into their symbols."""

import re
import unicodedata

# Singular and without accents.
_SYMBOLS = {
    "m": "meter metre metro mt",
    "l": "liter litre litro lt",
    "gal": "gallon galao galoe galon",
    "ft": "foot feet pie pes",
    "in": "inch polegada pulgada",
    "s": "second segundo sec seg",
    "min": "minute minuto",
    "h": "hour hora hr",
    "d": "day dia",
    "g": "gram grama gramo",
    "t": "tonne tonelada",
    "lb": "pound libra",
    "f": "force forca fuerza fahrenheit",
    "n": "newton",
    "pa": "pascal pascai",
    "bar": "bar",
    "atm": "atmosphere atmosfera",
    "h2o": "water agua",
    "hg": "mercury mercurio",
    "w": "watt vatio",
    "hp": "horsepower",
    "cv": "cavalo caballo",
    "v": "volt voltio",
    "a": "ampere amperio amp",
    "hz": "hertz hercio",
    "rev": "revolution rotacao rotacoe revolucao revolucoe revolucion rot giro",
    "rad": "radian radiano",
    "°": "degree deg grau grado",
    "c": "celsius centigrade centigrado",
    "%": "percent porcento porciento",
    "/": "per por",
    "": "of de column coluna columna vapor",
}
_WORDS = {word: symbol for symbol, words in _SYMBOLS.items() for word in words.split()}
_PREFIXES = {"": "", "kilo": "k", "quilo": "k", "centi": "c", "milli": "m", "mili": "m"}
_POWERS = {"cubic": "3", "cubico": "3", "square": "2", "quadrado": "2", "cuadrado": "2"}
_POWERS |= {"quadrada": "2", "cuadrada": "2"}
# Alone, these head a column; they are not its unit.
_HEADERS = ("hora", "hour", "dia", "day", "giro", "force", "forca", "fuerza", "fuerzas")


def unaccented(text: str) -> str:
    """In lower case, and without accents.

    >>> unaccented("Sucção")
    'succao'
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def in_symbols(text: str) -> str:
    """
    >>> in_symbols("metros cúbicos por hora"), in_symbols("cubic feet/second")
    ('m3/h', 'ft3/s')
    """
    plain = unaccented(text)
    if plain.strip() in _HEADERS:
        return plain
    plain = re.sub("d['’]", "", plain)
    symbols: list[str] = []
    waiting = ""
    for word in re.findall(r"[a-z]+|[^a-z\s-]", plain):
        power = _POWERS.get(word.removesuffix("s"))
        if power is None:
            symbols.append(_symbol(word) + waiting)
            waiting = ""
        elif word in ("cubic", "square"):
            waiting = power
        else:
            symbols.append(power)
    return "".join(symbols) or plain


def _symbol(word: str) -> str:
    for prefix, letter in _PREFIXES.items():
        if word.startswith(prefix):
            stem = word.removeprefix(prefix)
            for singular in (stem, stem.removesuffix("s"), stem.removesuffix("es")):
                if singular in _WORDS and len(singular) > 1:
                    return letter + _WORDS[singular]
    return word
