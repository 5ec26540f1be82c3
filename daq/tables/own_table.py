"""Recognise a points table that pumpbench exported, and its channels that have no role."""

from daq.i18n.released import heading_words
from daq.tables.columns import Column, Matcher
from daq.units import RESULTS, ROLES, quantity_name


def is_exported(matcher: Matcher) -> bool:
    return all(matcher.candidates(role) for role in ("point", "excluded", "simulated"))


def exported_channels(matcher: Matcher) -> dict[str, Column]:
    """Our own table heads a channel that has no role with its name, and all else with words."""
    ours = {
        text.casefold()
        for name in (*ROLES, *RESULTS)
        for text in heading_words(name, quantity_name)
    }
    names = {heading: heading.text.partition(" (")[0] for heading in matcher.table.headings}
    columns = {}
    for heading, name in names.items():
        # “Pasp” may be a column that someone added for its role; with “u(Pasp)” we wrote it.
        roleless = heading.meaning.role is None or f"u({name})" in names.values()
        is_channel = name[:1].islower() or (roleless and name.casefold() not in ours)
        if name.isidentifier() and is_channel and name not in matcher.roles:
            with matcher.asking(name, blocks=False):
                if matcher.table.has_values(heading):
                    columns[name] = matcher.take(name, heading)
    return columns
