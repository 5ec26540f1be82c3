import datetime as dt
import re
from math import nan, sqrt

import pytest

from daq.tables import TableOptions, read_log
from tests.daq.tables.samples import contents, delimited, refused, said, text_file, xlsx

START = dt.datetime(2025, 10, 21, 23, 59, 59)


def log_of(folder, header, *times, **options):
    rows = "".join(f"{time};{flow}\n" for flow, time in enumerate(times, 1))
    return read_log(text_file(folder, f"{header};Flow (L/s)\n{rows}"), TableOptions(**options))


@pytest.mark.parametrize(
    ("header", "first", "second", "start"),
    [
        ("Timestamp", "2025-10-21T23:59:59", "2025-10-22 00:00:01.5", START),
        ("Data;Hora", "21/10/2025;23:59:59", "22/10/25;00:00:01,500", START),
        ("Date;Time", "10/21/2025;11:59:59 PM.000", "10/22/2025;12:00:01 AM.500", START),
        ("Dátum;Čas", "21.10.2025;23:59:59.000", "22.10.2025;00:00:01.500", START),
        ("Data/Hora", "21-out-2025 23:59:59", "22-out-2025 00:00:01.5", START),
        (
            "Time",
            "2025-10-21T23:59:59Z",
            "2025-10-21T21:00:01.5-03:00",
            START.replace(tzinfo=dt.UTC),
        ),
        ("Time", "1761091199", "1761091201.5", START.replace(tzinfo=dt.UTC)),
        ("Time", "Oct 21, 2025 11:59:59 PM", "October 22, 2025, 00:00:01.5", START),
        ("Data;Hora", "21/10/2025;23h59min59s", "22/10/2025;00h00m01,5s", START),
        ("Time", "23:59:59 21-10-2025", "00:00:01.5 22-10-2025", START),
        ("Time", "Tue, 21 Oct 2025 23:59:59", "Wed, 22 Oct 2025 00 : 00 : 01.5", START),
        (
            "Time",
            "21/10/2025 20:59:59 BRT",
            "22/10/2025 00:00:01.5 (UTC)",
            START.replace(tzinfo=dt.UTC),
        ),
        ("Time", "11/2 1:59:59 am (EDT)", "11/2 1:00:01.5 am (EST)", None),
        ("Time", "31/12 23:59:59", "01/01 00:00:01.5", None),
        ("Time", "Feb 28 23:59:59", "Mar 1 00:00:01.5", None),
        ("Hora", "23:59:59", "00:00:01.5", None),
        ("Tempo (ms)", "500", "3000", None),
        ("Time", "01:59.0", "02:01.5", None),
    ],
)
def test_times(tmp_path, header, first, second, start):
    log = log_of(tmp_path, header, first, second)
    assert (log.seconds.tolist(), log.start) == ([0, 2.5], start)
    assert contents(log) == {"flow": ("L/s", [1, 2])}


def test_workbook_dates_and_newest_first(tmp_path):
    rows = [["Data", "Vazão (L/s)"], [START + dt.timedelta(seconds=2), 2], [START, 1]]
    log = read_log(xlsx(tmp_path / "log.xlsx", {"Log": rows}))
    assert (log.seconds.tolist(), log.start, contents(log)["flow"][1]) == ([0, 2], START, [1, 2])


def test_day_against_month(tmp_path):
    times = ("03/04/2025 10:00:00", "03/04/2025 10:00:01")
    unsure = log_of(tmp_path, "Time", *times)
    assert (unsure.seconds.tolist(), unsure.start, unsure.time_of_day) == ([0, 1], None, 36000)
    assert re.search(r"cell A2.*--date-order", said(unsure))
    assert log_of(tmp_path, "Time", *times, date_order="dmy").start.month == 4
    assert log_of(tmp_path, "Time", *times, date_order="mdy").start.month == 3


def test_a_short_year_that_could_come_first_is_pointed_out(tmp_path):
    times = ("25/03/14 10:00:00", "25/03/14 10:00:01")
    warning = said(log_of(tmp_path, "Time", *times))
    assert "read as 2014-03-25, but could be 2025-03-14; use --date-order ymd" in warning
    settled = log_of(tmp_path, "Time", *times, date_order="ymd")
    assert (settled.start.date(), settled.warnings) == (dt.date(2025, 3, 14), [])
    assert log_of(tmp_path, "Time", "25/03/14 23:59:59", "26/03/14 00:00:01").warnings == []


@pytest.mark.parametrize(
    ("header", "times", "message"),
    [
        ("Time", "0 1", "A1.*--unit time=s"),
        ("Time (s)", "0 1 2 1 3", "A5.*backwards"),
        ("Time", "10:00:00 10:61:00", "A3.*not a date or a time"),
        ("Time", "10:00 10:00 10:00", "too coarse"),
        ("Point", "1 2", "no column is headed “Time”"),
    ],
)
def test_bad_times(tmp_path, header, times, message):
    with refused(message):
        log_of(tmp_path, header, *times.split())


def test_a_loggers_words_are_gaps_and_other_columns_are_kept(tmp_path):
    log = read_log(text_file(tmp_path, "t (s),Q (L/s),Vibração (mm/s)\n0,1,0.5\n1,OVER,0.6\n"))
    assert contents(log)["flow"][1] == pytest.approx([1, nan], nan_ok=True)
    assert contents(log)["vibracao"] == ("mm/s", [0.5, 0.6])
    assert "cell B3" in log.warnings[0]


def test_an_english_power_log_with_invalid_markers(tmp_path):
    names = ["Vrms ph-n AN", "Current A", "Current B", "Active Power A", "Active Power Total"]
    headers = [
        f"{name} {kind}" for name in (*names, "Cos Phi Total") for kind in ("Min", "Avg", "Max")
    ]
    readings = [
        (242.58, 596.0, 598.0, 130000, 389550, 0.98),
        (242.58, 6276.7, 6276.7, 4915050, 4915050, 327.67),
        (242.58, 596.0, 598.0, 130000, 491505, 0.98),
        (242.58, 596.0, 598.0, 130000, 389550, 327.67),
    ]
    rows = [
        ["10/21/2025", f"3:21:4{second} PM.135", *(x for v in row for x in (1, v, 2))]
        for second, row in enumerate(readings)
    ]
    log = read_log(text_file(tmp_path, delimited([["Date", "Time", *headers], *rows])))
    assert log.start == dt.datetime(2025, 10, 21, 15, 21, 40, 135000)
    expected = {
        "active_power": 389550,
        "voltage": 242.58 * sqrt(3),
        "current": 597,
        "power_factor": 0.98,
    }
    for name, value in expected.items():
        assert log.columns[name].internal == pytest.approx([value, nan, nan, nan], nan_ok=True)
    assert "3 rows" in log.warnings[0]


@pytest.mark.parametrize(
    ("power", "encoding"),
    [("Potência Ativa Total Méd.", "utf-16"), ("Činný výkon Celkom Priem", "cp1250")],
)
def test_a_power_log_of_2400_columns(tmp_path, power, encoding):
    filler = [f"Harm {number} Max" for number in range(2396)]
    rows = [["Data", "Hora", *filler, power, "PF clássico Total Méd."]]
    rows += [
        ["21.10.2025", f"16:01:0{s}.000", *[",010"] * 2396, "7350,125", ",870"] for s in (0, 1)
    ]
    log = read_log(text_file(tmp_path, delimited(rows, "\t"), encoding))
    assert contents(log) == {
        "active_power": ("W", [7350.125] * 2),
        "power_factor": ("1", [0.87] * 2),
    }
