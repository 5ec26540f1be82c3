"""The files that the examples in docstrings take for granted. Their readings are simulated."""

import shutil
from datetime import timedelta

import pytest

import daq
from daq.examples import example_folder

PLAN = 'zeroing = false\n[[sweeps]]\nflows = ["100 m3/h", "60 m3/h", "closed"]\n'
TYPED = '\n[channels.room]\nunit = "°C"\n'


@pytest.fixture(scope="session")
def example_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    bench = (example_folder("demo") / "bench.toml").read_text(encoding="utf-8") + TYPED
    (folder / "bench.toml").write_text(bench, encoding="utf-8")
    (folder / "plan.toml").write_text(PLAN, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PUMPBENCH_RESCUE_FOLDER", str(tmp_path_factory.mktemp("rescue")))
        daq.run_test(folder / "bench.toml", folder / "plan.toml", folder / "run.h5", simulate=True)
    with daq.open_run(folder / "run.h5") as run:
        start, power = run.header.started, run.series("active_power")
    rows = [
        f"{start + timedelta(seconds=time):%Y-%m-%d %H:%M:%S},{watts:.0f}"
        for time, watts in zip(power.time[::2], power.value[::2], strict=True)
    ]
    (folder / "power.csv").write_text("\n".join(["Time,Active power (W)", *rows]), encoding="utf-8")
    rows = [f"{second},{120 if second < 60 else 90}" for second in range(120)]
    (folder / "log.csv").write_text("\n".join(["Time (s),Flow (m3/h)", *rows]), encoding="utf-8")
    return folder


@pytest.fixture(autouse=True)
def example_folder_for_doctests(request):
    """An example that names one of the files runs in its own copy of them."""
    doctest = getattr(request.node, "dtest", None)
    code = "".join(example.source for example in doctest.examples) if doctest else ""
    if any(f'"{name}"' in code for name in ("run.h5", "bench.toml", "plan.toml", "log.csv")):
        scratch, patch = map(request.getfixturevalue, ("tmp_path", "monkeypatch"))
        patch.setenv("PUMPBENCH_RESCUE_FOLDER", str(scratch / "rescue"))
        patch.chdir(shutil.copytree(request.getfixturevalue("example_files"), scratch / "lab"))
