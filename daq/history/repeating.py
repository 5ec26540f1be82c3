"""Setting up an earlier test again, from the bench and the plan that its run holds."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path, PureWindowsPath

from daq.bench import Bench, parse_bench
from daq.errors import InputError
from daq.files import whole_file
from daq.forms import Draft, new_drafts, open_drafts
from daq.forms.document import Document
from daq.forms.drafts import plan_draft
from daq.history.benches import SavedBench
from daq.history.changes import (
    Change,
    apply,
    flat_keys,
    is_same_rig,
    names_file,
    pump_of,
    rig_changes,
)
from daq.i18n import _
from daq.plan import Plan
from daq.results import Results, load_results
from daq.results.loading import bench_versions, run_bench
from daq.runs import Ending, open_run
from daq.session.free import is_free


@dataclass(frozen=True)
class Repeat:
    """`bench` is the run's as last corrected. `plan` is empty if it had none.

    `planned` is false of a run that only recorded. A free run is repeated with a first plan.
    `simulated` is true of a test on the simulated rig, and not of one on mock instruments.
    `saved` is the saved bench of the same rig, and `changes` are what it now says otherwise.
    """

    run: Path
    started: datetime
    bench: str
    plan: str
    attachments: Mapping[str, bytes]
    simulated: bool
    planned: bool
    saved: SavedBench | None
    changes: tuple[Change, ...]

    @property
    def about(self) -> dict[str, str]:
        """What the new run says of this one, for `repeated_test` to find it by."""
        return {"repeats": self.run.name, "repeats_started": self.started.isoformat()}

    def drafts(self, store: Path, *, updated: bool = False) -> tuple[Draft[Bench], Draft[Plan]]:
        """The bench, `updated` with the changes, and the plan. They are the saved files if alike.

        Files that the bench names are taken out of the run, into the folder `store`.
        """
        document = Document(self.bench)
        apply(document, self.changes if updated else ())
        plan = plan_draft(self.plan) if self.plan else new_drafts(None)[1]
        if (saved := self.saved) and self._is_saved_as(saved, document.text):
            bench, beside = open_drafts(saved.path)
            return bench, beside if beside.data == plan.data else plan
        for key, name in flat_keys(document.text).items():
            if names_file(key) and name in self.attachments:
                document.set(key, _stored(name, self.attachments[name], store).as_posix())
        return Draft(document.text, parse_bench), plan

    def _is_saved_as(self, saved: SavedBench, text: str) -> bool:
        if flat_keys(saved.text) != flat_keys(text):
            return False
        try:
            files = parse_bench(saved.text, folder=saved.path.parent).attachments
        except InputError:
            return False
        return files.items() <= self.attachments.items()


def repeat_of(path: Path, benches: Iterable[SavedBench] = ()) -> Repeat:
    with open_run(path) as run:
        header, events, ending = run.header, run.events, run.ending
    if ending == Ending.IMPORTED:
        cause = _("an imported log has no instruments or steps to repeat")
        raise InputError(cause, file=path, code="not_repeatable")
    own = run_bench(header, events, path)
    versions = [flat_keys(each) for each in bench_versions(header, events)]
    keys = {bench: flat_keys(bench.text) for bench in benches}
    alike = [bench for bench in keys if any(is_same_rig(keys[bench], each) for each in versions)]
    saved = max(
        alike, key=lambda bench: pump_of(keys[bench]) == pump_of(versions[-1]), default=None
    )
    # A value that the run was corrected from is stale in the saved bench, not new.
    changes = tuple(
        change
        for change in (rig_changes(versions[-1], keys[saved]) if saved else ())
        if change.key[-1] == "port" or all(each.get(change.key) != change.new for each in versions)
    )
    return Repeat(
        run=path,
        started=header.started,
        bench=own.text,
        plan=header.plan,
        attachments=header.attachments,
        simulated=header.simulated and not own.sections.simulated,
        planned=bool(header.plan) or is_free(header),
        saved=saved,
        changes=changes,
    )


def repeated_test(results: Results) -> Results | None:
    """The test that this one repeats, if its run is still beside it under the same name."""
    about = results.header.about if results.header else {}
    if not (results.source and about.get("repeats")):
        return None
    try:
        earlier = load_results(results.source.parent / PureWindowsPath(about["repeats"]).name)
    except (InputError, OSError, ValueError):
        return None
    is_same = earlier.header and earlier.header.started.isoformat() == about.get("repeats_started")
    return earlier if is_same else None


def _stored(name: str, content: bytes, store: Path) -> Path:
    """Named by its content. The run's name for it may lead anywhere, so only its end is kept."""
    suffix = PureWindowsPath(name).suffix
    path = store / hashlib.sha256(content).hexdigest()[:16]
    path = path.with_suffix(suffix if suffix[1:].isalnum() else "")
    with whole_file(path, force=True) as scratch:
        scratch.write_bytes(content)
    return path.absolute()
