"""Where a bench and its plan are saved, and writing them off the window's thread."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QWidget

from daq.forms import Draft
from daq.forms.drafts import plan_beside
from daq.forms.parts import file_stem, free_name
from daq.i18n import _
from gui.common.dialogs import save_file, show_error
from gui.common.tasks import run_task
from gui.setup.editing import Editing

Target = tuple[Draft[Any], Path]


def bench_filter() -> str:
    return _("Benches and plans") + " (*.toml)"


def ask_targets(parent: QWidget, editing: Editing, folder: Path, *, anew: bool) -> list[Target]:
    """Both drafts with their files, or nothing if the user cancels."""
    bench, plan = editing.bench.path, editing.plan.path
    if anew or bench is None:
        suggested = bench or named_bench(folder, str(editing.bench.get(("name",), "")))
        bench = save_file(parent, _("Save the bench"), bench_filter(), suggested)
        if bench is None:
            return []
    if plan is None or bench != editing.bench.path:
        plan = plan_beside(bench)
        if plan.exists() and plan != editing.plan.path:
            plan = save_file(parent, _("Save the plan"), bench_filter(), plan)
    return [(editing.bench, bench), (editing.plan, plan)] if plan and plan != bench else []


def quiet_targets(editing: Editing, folder: Path) -> list[Target]:
    """With no question: a draft that has no file yet gets a name that is free."""
    bench = editing.bench.path or free_bench(folder)
    beside = plan_beside(bench)
    plan = beside.with_stem(free_name(beside.stem, _stems(beside.parent)))
    return [(editing.bench, bench), (editing.plan, editing.plan.path or plan)]


def free_bench(folder: Path) -> Path:
    taken = _stems(folder)
    return folder / f"{free_name('bench', [*taken, *(['bench'] * ('plan' in taken))])}.toml"


def named_bench(folder: Path, name: str) -> Path:
    """A file that `folder` does not have yet, called after the bench."""
    stem = file_stem(name[:60].lower())
    return folder / f"{free_name(stem, _stems(folder))}.toml" if stem else free_bench(folder)


def _stems(folder: Path) -> list[str]:
    return [path.stem.lower() for path in folder.glob("*.toml")]


def save(parent: QWidget, targets: Sequence[Target]) -> bool:
    """The window goes on painting meanwhile. False, after saying why, if a file is not written."""
    for draft, path in targets:
        if path == draft.path and not draft.changed and path.exists():
            continue
        text = draft.text_for(path)
        if not complete(parent, partial(draft.write, path, text)):
            return False
        draft.stored(path, text)
    return bool(targets)


def complete(parent: QWidget, work: Callable[[], object]) -> bool:
    """Do `work` on a thread and wait for it, keeping clicks and keys until it is over."""
    loop = QEventLoop()
    errors: list[Exception] = []

    def failed(error: Exception) -> None:
        errors.append(error)
        loop.quit()

    run_task(parent, lambda _task: work(), lambda _result: loop.quit(), on_error=failed)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    for error in errors:
        show_error(parent, error)
    return not errors
