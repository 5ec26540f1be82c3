"""`pumpbench find`: search one port for instruments."""

import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from daq.cli.app import FAILED, INTERRUPTED
from daq.cli.options import Force, WireLogFile, text
from daq.cli.printing import print_json, tell, warn
from daq.errors import InputError
from daq.i18n import _

if TYPE_CHECKING:
    from daq.forms.port_search import Finding, Progress


def command(
    port: Annotated[str, Argument(metavar="PORT", help=_("Such as COM3; “check” lists them."))],
    address: Annotated[
        str, text("--address", "17|11-40", _("Addresses to try, besides the usual ones."))
    ] = "",
    as_json: Annotated[bool, Option("--json", help=_("Print JSON."))] = False,
    wire_log: WireLogFile = None,
    force: Force = False,
) -> int:
    from daq.acquisition.wire_log import logging_wire
    from daq.forms.port_search import Ending, checked_port, parse_addresses, search_port
    from daq.forms.search_words import CAUTION

    port = checked_port(port)
    try:
        addresses = parse_addresses(address)
    except InputError as error:
        raise error.at(place="--address") from error
    tell(_(CAUTION))
    tell(_("It listens for a few seconds before it sends anything. Ctrl-C stops it."))
    screen = _Screen(port, lists=not as_json)
    with logging_wire(wire_log, force=force):
        try:
            result = search_port(port, addresses, on_progress=screen.show)
        finally:
            screen.clear()
    screen.list_new(result.findings)
    if as_json:
        print_json(result.json())
    warn(result.warnings)
    if result.detail:
        tell(f"  {result.detail}")
    if result.ending is Ending.CANCELLED:
        return INTERRUPTED
    return 0 if result.findings and result.ending is Ending.FINISHED else FAILED


class _Screen:
    """Shows the progress and, if it `lists`, each unit as soon as it is found.

    A terminal gets one line of progress that is rewritten; a pipe gets a line for each tenth.
    """

    def __init__(self, port: str, *, lists: bool) -> None:
        self._port, self._lists = port, lists
        self._rewrites = sys.stderr.isatty()
        self._tenths = -1
        self._listed = 0

    def show(self, progress: "Progress") -> None:
        from daq.forms.search_words import progress_words

        self.list_new(progress.findings)
        words = f"{int(100 * progress.done):3} % {progress_words(progress)}"
        if self._rewrites:
            self._rewrite(words)
        elif int(10 * progress.done) > self._tenths:
            self._tenths = int(10 * progress.done)
            tell(words)

    def list_new(self, findings: "Sequence[Finding]") -> None:
        from daq.forms.port_search import bench_sections

        while self._lists and self._listed < len(findings):
            finding = findings[self._listed]
            sections = bench_sections(self._port, findings)[self._listed]
            self._listed += 1
            self.clear()
            print(f"\n{self._listed}. {_described(finding, sections)}\n", flush=True)

    def clear(self) -> None:
        if self._rewrites:
            self._rewrite("")

    def _rewrite(self, words: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{words[:width]:<{width}}", end="\r", file=sys.stderr, flush=True)


def _described(finding: "Finding", sections: Sequence[str]) -> str:
    from daq.forms import search_words as words

    lines = [*filter(None, [finding.said]), words.certainty_words(finding)]
    for candidate, section in zip(finding.candidates, sections, strict=True):
        lines += ["", words.candidate_title(candidate), words.readings_words(candidate), ""]
        lines.append(textwrap.indent(section, "   "))
    return words.place_words(finding) + "\n" + textwrap.indent("\n".join(lines), "   ")
