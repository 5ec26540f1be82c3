"""Word the remedies of errors and warnings as the window's fields."""

from daq.errors import InputError, Notice, Remedy, command_words, worded
from daq.i18n import N_, _

_FIELDS = {
    "bench": N_("Bench"),
    "column": N_("Holds"),
    "date-order": N_("Dates"),
    "decimal": N_("Decimal mark"),
    "degree": N_("Degree"),
    "encoding": N_("Encoding"),
    "group": N_("Curves by"),
    "label": N_("Label"),
    "measured": N_("Measured together"),
    "min-frequency": N_("Lowest frequency"),
    "model": N_("Fit"),
    "offset": N_("Clock offset"),
    "range": N_("Range"),
    "rows": N_("Rows"),
    "set": N_("Constants"),
    "sheet": N_("Sheet"),
    "speed": N_("Converted points"),
    "stamps": N_("Time stamps"),
    "static-head": N_("Static head"),
    "unit": N_("Unit"),
    "window": N_("Steady for"),
}
# Fields that show a value as the terminal takes it. The others list their choices in words.
_TYPED_AS_GIVEN = ("degree", "label", "range", "rows", "sheet")
_LONGEST_COLUMN_LETTER = 3


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def role_name(role: str) -> str:
    from daq.tables import vocabulary

    return vocabulary.role_name(role)


def for_window(message: InputError | str) -> str:
    """`with_fields`, as a sentence."""
    return sentence(with_fields(message))


def with_fields(message: InputError | str) -> str:
    """An error or a warning, followed by the fields that settle it.

    >>> with_fields(InputError("no shaft power", remedies=[Remedy("column", "shaft_power=HEADER")]))
    'no shaft power; use “Holds: Shaft power”'
    """
    return worded(_without_keys(message), _field_name, _hint)


def _without_keys(message: InputError | str) -> InputError | str:
    """An error's place stays a key: it is where to look in a file that was edited by hand."""
    from daq.report.bench_labels import without_keys

    if isinstance(message, InputError):
        labelled = message.at()
        labelled.cause = without_keys(message.cause)
        return labelled
    plain = without_keys(message)
    return message.reworded(plain) if isinstance(message, Notice) else plain


def _field_name(option: str) -> str:
    return f"“{_(_FIELDS[option])}”" if option in _FIELDS else ""


def _hint(remedy: Remedy) -> str:
    """Nothing, for what the window has no field for: it asks before it replaces a file."""
    if remedy.kind == "key":
        from daq.labels.keys import key_label

        return _("set {key} in the bench").format(key=f"“{key_label(remedy.name)}”")
    if remedy.kind == "command" and remedy.name != "import":
        return _("run {command} in a terminal").format(command=command_words(remedy))
    if remedy.kind == "command":
        words = f"“{_('The file is')}: {_('A time log')}”"
    else:
        words = _filled_field(remedy) if remedy.name in _FIELDS else ""
    return words and _("use {words}").format(words=words)


def _filled_field(remedy: Remedy) -> str:
    name = _(_FIELDS[remedy.name])
    role, equals, value = remedy.value.partition("=")
    if remedy.name == "column" and value == "none":
        return f"“{name}: {_('(not used)')}”"
    if remedy.name == "set" and equals:
        return f"“{name}: {role_name(role)}”"
    if remedy.name == "column" and equals:
        is_letter = 0 < len(value) <= _LONGEST_COLUMN_LETTER
        return f"“{name}: {role_name(role)}”" + (f" ({value})" if is_letter else "")
    if remedy.name == "unit" and equals and value != "UNIT":
        return f"“{name}: {value}”"
    if remedy.name in _TYPED_AS_GIVEN and remedy.value:
        return f"“{name}: {remedy.value}”"
    return f"“{name}”"
