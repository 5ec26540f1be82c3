"""The ways in which a certificate's date is written."""

from datetime import date

import pytest

from daq.bench import parse_bench
from daq.errors import InputError


def read(written):
    bench = parse_bench(f'[channels.flow]\nunit = "L/s"\ncalibration_date = "{written}"')
    return bench.sections.channels["flow"].calibration_date


@pytest.mark.parametrize(
    "written", ["2026-03-04", "2026/03/04", "4/3/2026", "04.03.2026", "04-03-2026"]
)
def test_a_date_is_year_first_or_day_first(written):
    assert read(written) == date(2026, 3, 4)


@pytest.mark.parametrize(
    "written", ["04/03/26", "0026-03-04", "03/25/2026", "31/02/2026", "3/2026"]
)
def test_a_doubtful_or_impossible_date_is_refused(written):
    with pytest.raises(InputError, match="must be a date"):
        read(written)
