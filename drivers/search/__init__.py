"""Find the instruments on one port, by listening and then by asking questions that only read."""

from drivers.search.findings import (
    Candidate as Candidate,
    Ending as Ending,
    Finding as Finding,
    Protocol as Protocol,
)
from drivers.search.search import Progress as Progress, Search as Search
from drivers.search.streams import StreamHints as StreamHints
from drivers.search.watching import watch as watch
