"""A simulated serial line for the port search."""

from daq.forms import port_search
from tests.drivers.search.bus import Bus


def searched_line(monkeypatch):
    """Every search is then of this line, whatever port it is given."""
    made, search = Bus(), port_search.Search
    monkeypatch.setattr(port_search, "link_to", lambda port, line: made)
    monkeypatch.setattr(
        port_search, "Search", lambda *link, **keys: search(*link, **keys, clock=lambda: made.now)
    )
    return made
