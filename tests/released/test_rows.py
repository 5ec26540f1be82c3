"""Release 0.1.0 could record whole rows: journal frames of kind 3, and datasets that share storage.

The files hold 400 simulated rows. Row n has time n / 10, flow n and head -n; row 7 has no head.
Nothing writes such files any more, so never regenerate them.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

from daq import open_run
from daq.runs import recover

STEPS = np.arange(400.0)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parent / "rows", tmp_path / "rows")


@pytest.mark.parametrize("name", ["run.h5", "interrupted.h5"])
def test_every_row_comes_back(folder, name):
    head = np.where(STEPS == 7, np.nan, -STEPS)
    with open_run(folder / name) as run:
        np.testing.assert_array_equal(run.series("flow"), [STEPS / 10, STEPS, STEPS, 0 * STEPS])
        np.testing.assert_array_equal(run.series("head"), [STEPS / 10, head, head, STEPS == 7])
        np.testing.assert_array_equal(run.frame().reset_index().T, [STEPS / 10, STEPS, head])
        assert run.events[0].data == {"text": "halfway"}


def test_rows_beyond_a_bad_sector_come_back(folder):
    journal = folder / "interrupted.h5.journal"
    data = bytearray(journal.read_bytes())
    data[10240:10752] = bytes(512)
    journal.write_bytes(data)
    ((start, end),) = recover(folder / "interrupted.h5").gaps
    kept = [step for step in STEPS if not start < step / 10 < end]
    # A row's frame has 37 bytes, so 512 bytes touch 14 or 15 of them.
    assert len(kept) in (385, 386)
    with open_run(folder / "interrupted.h5") as run:
        assert list(run.series("flow").value) == kept
