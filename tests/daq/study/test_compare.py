from pytest import approx

from tests.daq.study.made_up import WATER, shaft_power, sweep

CHANNEL = '[channels.head]\nsource = "manual"\nunit = "m"\naccuracy = "{} % of reading"\n'


def test_maintenance_at_other_flows_and_a_slightly_other_speed(cli):
    before = cli.table(sweep(wear=0.8), "before")
    after = cli.table(sweep(2950, flows=[25, 35, 45, 55, 65, 80]), "after")
    found = cli.json("compare", before, after, "--hours", "2000", "--tariff", "0,5")
    reference, test = found["tests"]
    assert reference["overall_efficiency"]["highest"] == approx(0.75 * 0.8 * 0.8)
    deviation = test["deviations"]["overall_efficiency"]
    assert (deviation["points"], deviation["mean"]) == approx((5, 0.25), abs=0.003)
    assert deviation["significant"] is None
    assert test["deviations"]["specific_energy"]["mean"] == approx(0, abs=0.002)
    energy = 2 * shaft_power(50) / 0.8
    assert reference["year"]["cost"] == approx(energy / 2)
    assert test["year"]["saving_for_same_work"] == approx(0.2 * energy, rel=0.01)


def test_a_deviation_is_set_against_the_uncertainty(cli):
    table = cli.table(sweep(label="a") + sweep(label="b", wear=0.98))
    for accuracy, real in ((0.5, True), (5, False)):
        found = cli.json("compare", table, bench=WATER + CHANNEL.format(accuracy))
        assert found["tests"][1]["deviations"]["head"]["significant"] is real


def test_tests_at_different_speeds_are_not_matched(cli):
    files = cli.table(sweep(), "a"), cli.table(sweep(2000), "b")
    found = cli.json("compare", *files)
    assert found["tests"][1]["deviations"] == {}
    assert "no point shares a speed" in found["warnings"][-1]
    assert "two or more" in cli.refusal("compare", files[0])
