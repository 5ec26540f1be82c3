"""Carrying a run's corrected bench to the saved bench, and telling the next test if it is not."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from daq.i18n import _
from gui.common.tasks import run_task
from gui.common.theme import Status
from gui.history.benches import bench_finder
from gui.history.past_tests import find_tests
from gui.shell.pages import Pages

if TYPE_CHECKING:
    from daq.history.changes import Offer
    from daq.history.corrections import LackingCorrections
    from daq.results import Results
    from daq.session import Session

# Seconds spent on runs that the list of tests has not read yet. The latest come first.
_READING_TIME = 1.0


def offer_corrections(parent: QWidget, pages: Pages, results: "Results") -> None:
    from daq.history.changes import offers_for
    from gui.history.offers import ask_about

    def ask(offers: list["Offer"]) -> None:
        for offer in offers:
            correct(offer)

    def correct(offer: "Offer") -> None:
        if pages.test:
            # The folders were slow. A question must not stand between the operator and the test.
            words = _("The saved bench “{name}” lacks the correction made in the last run.")
            pages.notices.add(Status.WARNING, words.format(name=offer.bench.name))
        elif changes := ask_about(parent, offer):
            run_task(parent, lambda _task: offer.accept(changes), lambda _nothing: done(offer))

    def done(offer: "Offer") -> None:
        words = _("The saved bench “{name}” was corrected.").format(name=offer.bench.name)
        pages.notices.add(Status.INFO, words)
        if pages.setup:
            pages.setup.reload_bench(offer.bench.path)

    find_benches = bench_finder(pages.preferences)
    run_task(parent, lambda _task: offers_for(results, find_benches()), ask)


def recall_corrections(parent: QWidget, pages: Pages, session: "Session") -> None:
    """Warn if the bench's last run was corrected and this one was not. The test does not wait."""
    from daq.history.corrections import corrected_last_time

    folders, recent = pages.preferences.lab_folders, pages.preferences.recent
    text, simulated, own = session.bench.text, session.simulated, session.path

    def work(_task: object) -> "LackingCorrections | None":
        listing = find_tests(folders, recent)
        listing.read_more(_READING_TIME)
        others = (test for test in listing.tests if test.path != own)
        return corrected_last_time(text, others, simulated=simulated)

    def tell(found: "LackingCorrections | None") -> None:
        if found:
            pages.notices.add(Status.WARNING, found.describe())

    run_task(parent, work, tell)
