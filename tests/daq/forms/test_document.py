import copy
import re
import tomllib

import pytest
from hypothesis import example, given, strategies as st

from daq.examples import EXAMPLES, example_folder
from daq.forms import Document

FILES = [path for name in EXAMPLES for path in sorted(example_folder(name).glob("*.toml"))]
TYPED = (example_folder("typed") / "bench.toml").read_text(encoding="utf-8")
SET2 = (example_folder("set2") / "bench.toml").read_text(encoding="utf-8")


def comments(text):
    return re.findall(r"#.*", text)


def leaves(data, key=()):
    tables = isinstance(data, list) and isinstance(data[0], dict)
    if not (tables or isinstance(data, dict)):
        return [key]
    items = enumerate(data) if tables else data.items()
    return [leaf for part, value in items for leaf in leaves(value, (*key, part))]


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_editing_keeps_every_comment_and_every_other_key(path):
    text = path.read_text(encoding="utf-8")
    document, expected = Document(text), tomllib.loads(text)
    keys = leaves(expected)
    for key in [*keys[::9], keys[-1]]:
        table = expected
        for part in key[:-1]:
            table = table[part]
        old = table[key[-1]]
        table[key[-1]] = [*old[1:], old[0], old[0]] if isinstance(old, list) else "edited"
        document.set(key, copy.deepcopy(table[key[-1]]))
    assert tomllib.loads(document.text) == expected
    assert leaves(document.data) == keys
    assert comments(document.text) == comments(text)


def test_a_value_cleared_and_typed_again_leaves_the_text_as_it_was():
    document = Document(TYPED)
    for value in (None, "4 mm", "40 mm"):
        document.set(("taps", "suction_bore"), value)
    assert document.text == TYPED


def test_a_comment_above_a_table_stays_with_it():
    document = Document(SET2)
    document.set(("channels", "temperature", "ask"), "once")
    document.set(("channels", "torque"), {"source": "manual"})
    document.remove(("motor",))
    assert "fitted equations.\n[simulation]" in document.text
    assert "direct-plan.toml.\n[drive]" in document.text
    assert 'assumed\nask = "once"\n\n[channels.torque]' in document.text


def test_renaming_keeps_the_place_and_the_comments():
    document = Document(SET2)
    document.rename(("instruments", "manometer"), "manômetro")
    assert document.text == SET2.replace("[instruments.manometer]", '[instruments."manômetro"]')


@pytest.mark.parametrize(
    "text",
    [
        'instruments.a = { driver = "lutron" }',
        "[instruments]\na.driver = 'lutron'",
        '[ instruments . "a" ]\ndriver = "lutron"',
    ],
)
def test_other_spellings_of_a_table_are_edited_too(text):
    document = Document(text)
    document.set(("instruments", "a", "port"), "COM3")
    document.rename(("instruments", "a"), "b")
    document.set(("name",), "Rig")
    assert document.data == {
        "name": "Rig",
        "instruments": {"b": {"driver": "lutron", "port": "COM3"}},
    }


def test_a_list_of_tables_grows_and_shrinks():
    for text in ("", "sweeps = []", "sweeps = [{ positions = 1 }]", "[[sweeps]]\npositions = 1"):
        document = Document(text)
        before = document.get(("sweeps",), [])
        document.append(("sweeps",), {"positions": 2})
        document.append(("sweeps",), {})
        document.set(("sweeps", len(before) + 1, "label"), "x")
        document.set(("steadiness", "window"), "5 s")
        document.remove(("sweeps", len(before)))
        assert document.data == {
            "sweeps": [*before, {"label": "x"}],
            "steadiness": {"window": "5 s"},
        }


@given(st.text(st.sampled_from("ab\"'\\\n\t\r#[]= ç\x1b\x7f\u2063"), max_size=24))
@example("#\u2063")
def test_any_text_is_stored_as_text(text):
    document = Document("format = 1\n")
    document.set(("report", "remarks"), text)
    document.set(("report", "client"), "x")
    assert document.data == {"format": 1, "report": {"remarks": text, "client": "x"}}


def test_text_that_looks_like_toml_is_not_rearranged():
    remarks = "first\n\n# note\n[table]\nlast"
    document = Document("")
    document.set(("report", "remarks"), remarks)
    document.set(("report", "client"), "x")
    assert document.get(("report", "remarks")) == remarks


DOTTED = 'pump.impeller = "1 mm"  # trimmed\npump.rated_speed = "3500 rpm"\nname = "Rig"\n'


@pytest.mark.parametrize(
    ("edit", "added"),
    [
        (lambda d: d.set(("pump", "own", "points"), "a\nb\n"), {"points": "a\nb\n"}),
        (lambda d: d.set(("pump", "own"), {"unit": "rpm"}), {"unit": "rpm"}),
        (lambda d: d.append(("pump", "own"), {}), [{}]),
    ],
    ids=["key", "table", "list"],
)
def test_a_new_table_among_dotted_keys_takes_none_of_them(edit, added):
    document = Document(DOTTED)
    edit(document)
    pump = {"impeller": "1 mm", "rated_speed": "3500 rpm", "own": added}
    assert tomllib.loads(document.text) == {"pump": pump, "name": "Rig"}
    assert comments(document.text) == ["# trimmed"]


def test_an_empty_table_under_a_dotted_key_lands_under_it():
    document = Document('[instruments]\nmeter.driver = "modbus"\n')
    document.set(("instruments", "meter", "registers", "flow"), {})
    meter = {"driver": "modbus", "registers": {"flow": {}}}
    assert tomllib.loads(document.text) == {"instruments": {"meter": meter}}
