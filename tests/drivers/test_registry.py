import pytest

from drivers.lutron import Lutron
from drivers.readings import Problem
from drivers.registry import driver_names, load_driver
from tests.drivers.peers import opened, problem_of, script

GAUGE = """
from drivers.readings import Reading
from drivers.text import NUMBER, ask, corrupt
from drivers.wired import WiredInstrument, WiredSettings

class Gauge(WiredInstrument[WiredSettings]):
    settings_model = WiredSettings
    outputs = {"pressure": "bar"}

    def prepare(self):
        return ""

    def read(self):
        return {"pressure": ask(self.link, "P?\\r", self.decode, timeout=20)}

    def decode(self, line):
        if not NUMBER.fullmatch(line):
            raise corrupt(line)
        return Reading(float(line), "bar")
"""


@pytest.fixture(autouse=True)
def installed_package(tmp_path, monkeypatch):
    install_gauge(tmp_path, monkeypatch)


def install_gauge(tmp_path, monkeypatch):
    (tmp_path / "acme_gauge.py").write_text(GAUGE, encoding="utf-8")
    record = tmp_path / "acme-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: acme\nVersion: 1.0\n", encoding="utf-8")
    (record / "entry_points.txt").write_text(
        "[pumpbench.drivers]\nacme = acme_gauge:Gauge\nlutron = acme_gauge:Gauge\n"
        "missing = acme_gauge:Other\nnot_a_driver = acme_gauge:Reading\n",
        encoding="utf-8",
    )
    monkeypatch.syspath_prepend(tmp_path)


def test_a_third_party_driver_is_found_and_works():
    assert "acme" in driver_names()
    cls = load_driver("acme")
    with script({b"P?\r": b"2.5\r"}) as server:
        gauge = cls(cls.settings_model(port=server.port))
        with opened(gauge) as link:
            gauge.connect(link, frozenset({"pressure"}))
            assert gauge.read()["pressure"].value == 2.5


def test_a_shipped_name_cannot_be_taken_over():
    assert load_driver("lutron") is Lutron


@pytest.mark.parametrize("name", ["missing", "not_a_driver"])
def test_a_broken_package_is_reported(name):
    assert problem_of(load_driver, name) is Problem.WRONG_SETUP


def test_an_unknown_name_is_a_key_error():
    with pytest.raises(KeyError):
        load_driver("fluke435")
