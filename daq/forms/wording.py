"""Errors and advice as a form shows them: with labels in place of keys."""

from daq.config.causes import KeyCause
from daq.errors import code_of
from daq.i18n import N_, _
from daq.labels.keys import field_words, has_label

# By code: errors that speak of keys, which a form's user never sees.
_FOR_FORMS = {
    "key_missing": N_("Fill this in."),
    "drive_key_missing": N_("Fill this in to command the drive."),
    "shutoff_flow_missing": N_("Fill this in, or the pump's rated flow."),
    "scale_missing": N_("Fill in the full scale too."),
    "resolution_missing": N_("Digits need the resolution, and a channel with no calibration."),
}


def for_form(cause: str, groups: list[str]) -> str:
    """An error or advice as a sentence for a form, with labels for the keys of `groups`."""
    if own := _FOR_FORMS.get(code_of(cause)):
        return _(own)

    def label(key: str) -> str:
        known = (group for group in groups if has_label(group, key))
        return field_words(next(known, ""), key)[0]

    if isinstance(cause, KeyCause):
        cause = cause.naming(label)
    return cause[:1].upper() + cause[1:] + ("" if cause.endswith((".", "?")) else ".")
