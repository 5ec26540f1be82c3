"""Ordinary files in which a wrong number would look right."""

import pytest

from daq.errors import Remedy
from daq.results import load_results
from daq.tables import (
    TableOptions,
    read_catalogue,
    read_demand,
    read_log,
    read_readings,
    save_mapping,
)
from tests.daq.tables.samples import contents, refused, said, text_file

# The means are 6 m³/h and 25.75 m; the sums, 24 and 103.
CURVE = "Ponto;Q (m³/h);H (m)\n1;0;30\n2;4;28\n3;8;25\n4;12;20\n"


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: read_readings(text_file(tmp_path, text), TableOptions(**options))


@pytest.mark.parametrize(
    "label",
    [
        *("Média geral", "Valor médio", "Média dos pontos", "Mediana", "Mean value", "Valor máx."),
        *("Desv. padrão", "Desviación estándar", "Std. Dev.", "Incerteza (±)", "Erro (%)"),
    ],
)
def test_a_summary_row_is_left_out_however_it_is_worded(read, label):
    table = read(f"{CURVE}{label};5;3\n")
    assert table.lines == [2, 3, 4, 5]
    assert table.warnings == [f"row 6 (“{label}”) is a note or a summary, and was not read"]


@pytest.mark.parametrize("label", ["Abertura total", "Vazão máxima", "Media apertura", "Padrão"])
def test_a_point_named_in_words_is_kept(read, label):
    table = read(f"{CURVE}{label};14;17\n")
    assert (table.lines[-1], table.warnings) == (6, [])


@pytest.mark.parametrize("row", [";6;25,8", ";24;103", "Resultado;6,0;25,75\n;5,2;4,3"])
def test_an_unnamed_mean_or_sum_is_pointed_out(read, row):
    [warning] = read(f"{CURVE}{row}\n").warnings
    assert warning.startswith("row 6 holds the mean or the sum")
    assert warning.remedies == (Remedy("rows", "2-5"),)


def test_a_last_point_at_the_mean_flow_is_no_summary(read):
    assert read(f"{CURVE}5;6;26,7\n").warnings == []


def vacuum_table(*readings):
    rows = "".join(f"{flow};{reading};100\n" for flow, reading in enumerate(readings, 1))
    return f"Q (m³/h);Vacuômetro (kPa);Manômetro (kPa)\n{rows}"


@pytest.mark.parametrize("readings", [(0, 30), (0, -30)])
def test_a_vacuum_adds_to_the_head_with_or_without_its_minus_sign(tmp_path, readings):
    results = load_results(text_file(tmp_path, vacuum_table(*readings)))
    heads = [point.value("head") for point in results.points]
    assert heads == pytest.approx([100 / 9.79, 130 / 9.79], rel=0.002)
    assert ("kPa vac" in said(results)) == (readings[1] < 0)


def test_a_vacuum_of_both_signs_but_mostly_negative_is_asked_about(read):
    text = vacuum_table(4, -10, -30)
    with refused(r'B1.*--unit "suction_pressure=kPa g"'):
        read(text)
    for unit, reference in (("kPa g", "gauge"), ("kPa vac", "vacuum")):
        table = read(text, units={"suction_pressure": unit})
        assert (table.suction_reference, table.warnings) == (reference, [])


def test_our_own_negative_vacuum_stays_a_vacuum(read):
    header = "Point,Flow (L/s),Suction pressure (kPa vac),Excluded,Simulated"
    assert read(f"{header}\n1,0,-9,no,no\n2,3,-4,no,no\n").suction_reference == "vacuum"


def test_a_title_full_of_numbers_does_not_split_aligned_thousands(read):
    table = read(
        "Ensaio 3 - 12/03/2024\n\n"
        "Q (m3/h)   H (m)   N (rpm)\n"
        "     0,0    29,7     3 550\n"
        "     4,2    28,8     3 540\n"
    )
    assert contents(table)["speed"] == ("rpm", [3550, 3540])


def test_a_column_pasted_with_the_other_decimal_mark_is_not_taken_for_thousands(read):
    rows = "\n0,5;30.512\n1,25;28.104\n"
    with refused(r"B2.*30\.512"):
        read(f"Q (L/s);H (m){rows}")
    table = read(f"Q (L/s);Potência elétrica (kW){rows}")
    assert "active_power" not in table.columns and "“30.512” could be" in said(table)


def test_a_large_pump_may_count_up_into_thousands(read):
    table = read("Q (L/s);H (m)\n0;30,5\n800;28,1\n1.600;21,0\n")
    assert contents(table)["flow"] == ("L/s", [0, 800, 1600])


@pytest.mark.parametrize(
    ("header", "warned"),
    [
        ("Tensão fase-neutro (V)", True),
        ("Tensão de fase (V)", True),
        ("Voltage L-N (V)", True),
        ("Potência ativa por fase (W)", True),
        ("Active power L1 (W)", True),
        ("Tensão fase-fase (V)", False),
        ("Voltage L1-L2 (V)", False),
        ("Three-phase active power (W)", False),
        ("Corrente fase A (A)", False),
    ],
)
def test_a_reading_of_one_phase_is_pointed_out(read, header, warned):
    table = read(f"Q (m³/h);H (m);{header}\n4;28;127\n8;25;127\n")
    assert len(table.columns) == 3
    assert len(table.warnings) == warned


@pytest.mark.parametrize(
    "header",
    [
        *("Temp. amb. (°C)", "Elevation head (m)", "Friction head (m)", "Slip (rpm)"),
        *("Venturi inlet pressure (kPa)", "Pressão na saída do orifício (kPa)"),
        *("Frequência de amostragem (Hz)", "Q² (m³/h)²"),
    ],
)
def test_a_namesake_is_not_the_pump_s_reading(read, header):
    table = read(f"Q (m³/h);Torque (N·m);{header}\n4;2;16\n8;3;64\n")
    assert table.ignored == [header]


def test_the_time_of_day_is_no_stopwatch(read):
    table = read("Hora;Volume (L);Tempo (s);H (m)\n10:05;20;10;20\n10:10;20;40;28\n")
    assert contents(table)["flow"] == ("L/s", pytest.approx([2, 0.5]))


def seconds(folder, header, *times, **options):
    rows = "".join(f"{time};{flow}\n" for flow, time in enumerate(times, 1))
    path = text_file(folder, f"{header};Flow (L/s)\n{rows}")
    return read_log(path, TableOptions(**options)).seconds.tolist()


def test_elapsed_minutes_and_seconds_are_not_taken_for_hours_and_minutes(tmp_path):
    times = ("00:00", "00:30", "01:05")
    with refused(r"A2.*--unit time=mm:ss"):
        seconds(tmp_path, "Tempo", *times)
    assert seconds(tmp_path, "Tempo", *times, units={"time": "mm:ss"}) == [0, 30, 65]
    assert seconds(tmp_path, "Tempo", *times, units={"time": "hh:mm"}) == [0, 1800, 3900]
    assert seconds(tmp_path, "Tempo (s)", *times) == [0, 30, 65]
    assert seconds(tmp_path, "Hora", "23:59", "00:01") == [0, 120]
    assert seconds(tmp_path, "Data;Hora", "14/03/2025;00:00", "14/03/2025;00:01") == [0, 60]


def test_a_date_written_once_passes_midnight(tmp_path):
    times = ("14/03/2025;23:59:58", ";00:00:01", ";00:00:03", "15/03/2025;00:00:05", ";00:00:06")
    assert seconds(tmp_path, "Data;Hora", *times) == [0, 3, 5, 7, 8]


def test_milliseconds_after_a_colon(tmp_path):
    assert seconds(tmp_path, "Time", "3/14/2025 10:00:00:250", "3/14/2025 10:00:01:750") == [0, 1.5]


def test_a_mapping_replaces_only_a_mapping(tmp_path):
    path = text_file(tmp_path, CURVE)
    table = read_readings(path)
    with refused("not a saved mapping"):
        save_mapping(table, path, force=True)
    assert path.read_text(encoding="utf-8") == CURVE
    for _again in range(2):
        save_mapping(table, tmp_path / "lab.toml", force=True)


@pytest.mark.parametrize(
    ("title", "speed"),
    [
        ("Bomba 3 500 rpm", 3500),
        ("Bomba 3\u00a0500 rpm", 3500),
        ("ETA 65-20 880 rpm", 880),
        ("ETA 65-2 880 rpm", 880),
        ("Bomba 1750/3500 rpm", None),
        ("Bomba 1750 ou 3500 rpm", None),
        ("Rotor 200 / 3500 rpm", 3500),
    ],
)
def test_the_speed_in_a_catalogue_s_title(title, speed):
    assert read_catalogue(f"{title}\nQ (m³/h);H (m)\n0;30\n5;28\n", "curve").speed == speed


def test_periods_in_words_do_not_make_semicolons_lose_to_spaces(tmp_path):
    text = "Horário;Vazão (m³/h)\n00h às 06h;5\n06h às 12h;10\n12h às 18h;8\n"
    demand = read_demand(text_file(tmp_path, text))
    assert (demand.hours.tolist(), demand.warnings) == ([0, 6, 12], [])


def test_a_gap_between_periods_is_pointed_out(tmp_path):
    text = "Hora;Vazão (m³/h)\n22:00-23:59;4\n0:00-8:00;5\n12:00-14:00;10\n"
    [warning] = read_demand(text_file(tmp_path, text)).warnings
    assert warning.startswith("cell A3 (row 3): “0:00-8:00” is read as lasting until the next row")


def test_a_decimal_comma_that_only_an_empty_cell_gives_away(read):
    header = "Q (m3/h),H (m),N (rpm)\n"
    [warning] = read(f"{header}0,30,3500\n4,5,28,\n8,25,3490\n").warnings
    assert warning.startswith("rows with a comma too many") and warning.endswith(": 3")
    assert read(f"{header}0,30,3500,\n4,28,3495,\n").warnings == []


def test_a_stopwatch_read_in_minutes_and_seconds(read):
    table = read("Volume (L);Tempo (s);H (m)\n130;1:05;20\n100;40;18\n121;1:00,5;19\n")
    assert table.columns["flow"].internal == pytest.approx([0.002, 0.0025, 0.002])


def test_a_two_digit_year_in_front_shows_at_midnight(tmp_path):
    rows = "Time;Flow (L/s)\n25/03/14 23:59:59;1\n25/03/15 00:00:01;2\n"
    log = read_log(text_file(tmp_path, rows))
    assert (log.seconds.tolist(), log.start.isoformat()) == ([0, 2], "2025-03-14T23:59:59")


def test_a_speed_that_could_hold_the_pump_s_number_is_pointed_out():
    curve = "\nQ (m³/h);H (m)\n0;30\n5;28\n"
    [warning] = read_catalogue(f"Bomba 2 880 rpm{curve}", "curve").warnings
    assert "“2 880 rpm” is read as one number" in warning
    assert read_catalogue(f"Bomba 2880 rpm{curve}", "curve").warnings == []


THREE_COLUMNS = "Q (m³/h);H (m);N (rpm)\n0;30;3500\n4;28;3495\n8;25;3490\n"


@pytest.mark.parametrize(
    ("jotted", "rows"), [("9,81;998", "row 6 stands"), ("3,6\n;0,75", "rows 6, 7 stand")]
)
def test_numbers_jotted_under_the_table_are_pointed_out(read, jotted, rows):
    warnings = read(f"{THREE_COLUMNS}\n{jotted}\n").warnings
    assert any(each.startswith(f"{rows} apart") for each in warnings)


@pytest.mark.parametrize("reading", ["\n12;20;3480", "12;20;"])
def test_a_whole_reading_after_a_gap_or_a_short_one_without_is_no_stray(read, reading):
    assert read(f"{THREE_COLUMNS}{reading}\n").warnings == []


@pytest.mark.parametrize("word", ["Bomba", "Marca", "Novo"])
def test_a_section_title_with_two_numbers_is_no_date(read, word):
    slow, fast = f"{word} 1 1750", f"{word} 2 3500"
    table = read(f"Q (m³/h);H (m)\n{slow}\n0;8\n4;7\n{fast}\n0;30\n4;28\n")
    assert table.labels == [slow, slow, fast, fast]
