"""The Portuguese keeps to the glossary, and no key or English gets into it."""

import re
import tomllib
from pathlib import Path

import pytest

from daq.bench import parse_bench
from daq.cli import main
from daq.examples import EXAMPLES, example_folder, example_text
from daq.i18n import set_language
from daq.labels.keys import choice_words
from daq.plan import parse_plan
from daq.stream import Event, EventKind
from daq.stream.wording import describe_event
from tests.portuguese import catalogue, foreign

DOCS = Path(__file__).parent.parent / "docs"
TRANSLATIONS = {
    message: re.sub(r"\{.*?\}|--\w+", "{}", translation)
    for area in catalogue().values()
    for message, translation in area.items()
}


def having(pattern):
    wanted = re.compile(pattern, re.IGNORECASE)
    return {message: words for message, words in TRANSLATIONS.items() if wanted.search(words)}


def test_no_word_that_the_glossary_rejects_is_used():
    table = (DOCS / "glossary.md").read_text(encoding="utf-8").partition("| Not |\n")[2]
    rows = [line.split("|")[3] for line in table.splitlines() if line.startswith("| ")]
    rejected = [word.strip() for row in rows for word in row.split(",")]
    assert {"sistema", "diário", "excluído"} < set(rejected)
    assert having(rf"\b({'|'.join(rejected)})s?\b") == {}


@pytest.mark.parametrize(
    ("word", "meaning"),
    [
        (r"\bregistros?\b", "valve|throttl|slowed"),
        (r"\bhistóricos?\b", "over time|history"),
        (r"\balturas?\b(?! geométrica| manométrica| de sucção)", "height"),
    ],
)
def test_a_word_keeps_its_one_meaning(word, meaning):
    found = having(word)
    assert [each for each in found if not re.search(meaning, each, re.IGNORECASE)] == []


def test_plurals_are_not_in_brackets():
    assert having(r"\w\((s|es|a|as)\)") == {}
    assert [message for message in TRANSLATIONS if re.search(r"\w\(e?s\)", message)] == []


def test_the_tutorial_names_only_labels_that_exist():
    text = " ".join((DOCS / "primeiro-ensaio.md").read_text(encoding="utf-8").split())
    labels = {words.partition("\n")[0] for words in TRANSLATIONS.values()}
    of_windows = {"No Windows", "Mais informações", "Executar assim mesmo", "pumpbench"}
    assert set(re.findall(r"\*\*(.+?)\*\*", text)) - labels - of_windows == set()


def test_keys_driver_ids_and_english_are_found():
    text = "Informe [system], motor.poles e rated_speed do tuf2000 em Valve sweep, no ensaio run.h5"
    assert foreign(text) == {"[system]", "motor.poles", "rated_speed", "tuf2000"} | {
        *("system", "poles", "rated", "speed", "Valve", "sweep")
    }


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_is_named_in_portuguese(example):
    files = [path.name for path in example_folder(example).glob("*.toml")]
    for name in files:
        assert example_text(example, name) == (example_folder(example) / name).read_text("utf-8")
    english = parse_bench(example_text(example, "bench.toml"))
    set_language("pt_BR")
    bench = parse_bench(example_text(example, "bench.toml"))
    assert [c.output for c in bench.live_channels] == [c.output for c in english.live_channels]
    names = [bench.name, *bench.instruments]
    names += [c.get("description", "") for c in tomllib.loads(bench.text)["channels"].values()]
    for name in files:
        text = example_text(example, name)
        (parse_plan if "plan" in name else parse_bench)(text)
        names += re.findall(r'^(?:name|label) = "(.*)"', text, re.MULTILINE)
    assert foreign(" ".join(names)) == set()


def test_a_users_own_word_is_not_translated():
    set_language("pt_BR")
    assert choice_words("instrument", "drive") == "drive"


def test_init_translates_titles_and_keeps_the_instruments_names(tmp_path):
    assert not main(["init", str(tmp_path), "--example", "demo", "--language", "pt"])
    bench = tomllib.loads((tmp_path / "bench.toml").read_text(encoding="utf-8"))
    assert bench["name"] == "Demonstração: conjunto 2" and "meter" in bench["instruments"]


@pytest.mark.parametrize(
    ("kind", "data", "words"),
    [
        (
            EventKind.CONNECTED,
            {"instrument": "medidor", "driver": "tuf2000", "identity": "simulated"},
            "medidor: conectado (simulado)",
        ),
        (
            EventKind.FAULT,
            {"channel": "flow", "problem": "request_refused", "detail": "exception 2 @ 3:100"},
            "Vazão: o instrumento recusou a consulta (exceção 2 @ 3:100)",
        ),
        (
            EventKind.FAULT,
            {"channel": "flow", "problem": "port_not_found", "detail": "could not open port"},
            "Vazão: a porta não foi encontrada",
        ),
        (
            EventKind.TYPED,
            {"channel": "active_power", "raw": 800.0, "unit": "W"},
            "Potência ativa, valor digitado: 800 W",
        ),
    ],
)
def test_an_event_is_all_portuguese(kind, data, words):
    set_language("pt_BR")
    assert describe_event(Event(0, kind, data)) == words
