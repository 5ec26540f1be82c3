"""The files are solved by EPANET itself, through WNTR."""

import math

import numpy as np
import pytest
import wntr

from analysis.curves import Model
from daq.errors import InputError
from daq.export import ExportOptions, export_results
from daq.i18n import set_language
from daq.study import StudyOptions, study_results
from tests.daq.export.factories import curve_results

FLOWS = np.linspace(0, 100, 9)


def falling(flow):
    return 80 - 0.004 * flow**2


def efficiency(flow):
    return 0.7 * (1 - (flow / 70 - 1) ** 2)


def exported(results, folder, **study):
    options = ExportOptions(study=StudyOptions(**study))
    warnings = export_results(results, folder / "p.inp", options=options)
    return wntr.network.WaterNetworkModel(str(folder / "p.inp")), " ".join(warnings)


def solve(network, folder, outlet=None, pump="PUMP1"):
    """The pump's flow in m³/h."""
    if outlet is not None:
        network.get_node("OUTLET1").base_head = outlet
    solved = wntr.sim.EpanetSimulator(network).run_sim(str(folder / "solved"))
    return 3600 * float(solved.link["flowrate"][pump].iloc[0])


def test_the_file_as_written_runs_at_the_best_point(tmp_path):
    network, warnings = exported(curve_results(tmp_path, FLOWS, falling, efficiency), tmp_path)
    toolkit = wntr.epanet.toolkit.ENepanet()
    toolkit.ENopen(str(tmp_path / "p.inp"), str(tmp_path / "p.rpt"), "")
    toolkit.ENsolveH()
    pump = toolkit.ENgetlinkindex("PUMP1")
    flow, power = toolkit.ENgetlinkvalue(pump, 8), toolkit.ENgetlinkvalue(pump, 13)
    toolkit.ENclose()
    assert flow == pytest.approx(70, rel=1e-3)
    assert power == pytest.approx(9.81 * 70 / 3600 * falling(70) / 0.7, rel=3e-3)
    assert network.num_pumps == 1
    assert "the pump's alone" in warnings
    assert "rises" not in warnings


def test_it_meets_a_system_curve_where_our_curve_does(tmp_path):
    network, _warnings = exported(curve_results(tmp_path, FLOWS, falling), tmp_path)
    pipe = network.get_link("PIPE1")
    pipe.diameter, pipe.length, pipe.minor_loss = 0.1, 0.001, 50
    resistance = 50 / (2 * 9.81 * (3600 * math.pi * 0.05**2) ** 2)
    expected = math.sqrt((80 - 30) / (0.004 + resistance))
    assert solve(network, tmp_path, outlet=30) == pytest.approx(expected, rel=1e-3)


def test_a_rising_head_starts_at_its_peak(tmp_path):
    def drooping(flow):
        return 81.43 + 0.2374 * flow - 0.00499 * flow**2

    network, warnings = exported(curve_results(tmp_path, FLOWS, drooping), tmp_path)
    assert "rises with flow" in warnings
    peak = 0.2374 / (2 * 0.00499)
    assert 3600 * network.get_curve("HEAD1").points[0][0] == pytest.approx(peak, abs=0.2)
    assert solve(network, tmp_path, outlet=drooping(60)) == pytest.approx(60, rel=1e-3)


def test_a_spline_that_rises_midway_is_accepted(tmp_path):
    heads = dict(zip(FLOWS, [80, 78, 74, 70, 72, 66, 60, 50, 38], strict=True))
    network, warnings = exported(
        curve_results(tmp_path, FLOWS, heads.get), tmp_path, model=Model.SPLINE, keep_all=True
    )
    assert "rises with flow" in warnings
    assert solve(network, tmp_path, outlet=60) == pytest.approx(75, rel=1e-3)


def test_three_points_keep_our_curve(tmp_path):
    def head(flow):
        return 80 - 0.25 * flow - 0.002 * flow**2

    network, warnings = exported(curve_results(tmp_path, [0, 70, 100], head), tmp_path)
    assert "three points" in warnings
    # EPANET's own law through these points would give 23.2 m³/h.
    assert solve(network, tmp_path, outlet=head(20)) == pytest.approx(20, rel=2e-3)


@pytest.mark.parametrize(("flows", "head"), [(FLOWS, lambda q: 50 + q / 10), ([10, 20], falling)])
def test_no_usable_curve_is_refused(tmp_path, flows, head):
    with pytest.raises(InputError, match="no head curve"):
        exported(curve_results(tmp_path, flows, head), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["readings.csv"]


def test_each_frequency_of_a_run_is_a_pump(run_points, tmp_path):
    set_language("pt")
    network, _warnings = exported(run_points, tmp_path)
    assert "SIMULADOS" in " ".join(network.title)
    sweeps = study_results(run_points).curves.sweeps
    assert network.num_pumps == len(sweeps) == 2
    for number, fitted in enumerate(sweeps, 1):
        flow = solve(network, tmp_path, pump=f"PUMP{number}")
        assert flow == pytest.approx(3600 * fitted.best.flow, rel=1e-3)
