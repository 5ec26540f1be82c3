"""Error messages that name keys: as written for a file, and by their labels for a form."""

from collections.abc import Callable, Mapping

from daq.errors import Notice
from daq.i18n import _


class KeyCause(Notice):
    """A cause that keeps its template, so that its keys can be given other names."""

    template: str
    keys: Mapping[str, str]
    values: Mapping[str, object]

    def naming(self, label: Callable[[str], str]) -> str:
        """The cause, with `label(key)` for each key."""
        labels = {field: label(key) for field, key in self.keys.items()}
        return self.template.format(**self.values, **labels)


def about_keys(
    template: str, code: str, values: Mapping[str, object] | None = None, **keys: str
) -> KeyCause:
    """Fill a translated template with the names of `keys`, and with any other `values`.

    >>> cause = about_keys("needs “{key}” too", "key_missing", key="max_flow")
    >>> cause, cause.naming(str.upper)
    ('needs “max_flow” too', 'needs “MAX_FLOW” too')
    """
    cause = KeyCause(template.format(**(values or {}), **keys), code=code)
    cause.template, cause.keys, cause.values = template, keys, values or {}
    return cause


def needs_larger(key: str) -> KeyCause:
    """For a lower limit whose upper limit, `key`, is absent or not above it."""
    return about_keys(_("needs a larger “{key}” beside it"), "limits_reversed", key=key)


def not_both(first: str, second: str) -> KeyCause:
    """For two keys that exclude each other."""
    template = _("give “{first}” or “{second}”, not both")
    return about_keys(template, "keys_conflict", first=first, second=second)
