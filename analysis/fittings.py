"""Loss coefficients of named fittings, and the bores of nominal pipe sizes, from `fluids`."""

from enum import StrEnum

_INCH = 0.0254
#: The nominal pipe size, in inches, of each DN.
INCHES_OF_DN = {
    **{6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 25: 1, 32: 1.25, 40: 1.5, 50: 2},
    **{65: 2.5, 80: 3, 90: 3.5, 100: 4, 125: 5},
    **{dn: dn / 25 for dn in range(150, 1250, 50)},
}


class Fitting(StrEnum):
    """Elbows and tees are threaded, unless flanged; that also stands for welded."""

    ENTRANCE = "entrance"
    EXIT = "exit"
    ELBOW_90 = "elbow_90"
    ELBOW_90_LONG = "elbow_90_long"
    ELBOW_90_FLANGED = "elbow_90_flanged"
    ELBOW_45 = "elbow_45"
    RETURN_BEND = "return_bend"
    TEE_RUN = "tee_run"
    TEE_BRANCH = "tee_branch"
    GATE_VALVE = "gate_valve"
    GLOBE_VALVE = "globe_valve"
    ANGLE_VALVE = "angle_valve"
    BALL_VALVE = "ball_valve"
    BUTTERFLY_VALVE = "butterfly_valve"
    CHECK_VALVE = "check_valve"
    LIFT_CHECK_VALVE = "lift_check_valve"
    FOOT_VALVE = "foot_valve"


_DARBY = {
    Fitting.ELBOW_90: "Elbow, 90°, threaded, standard, (r/D = 1)",
    Fitting.ELBOW_90_LONG: "Elbow, 90°, threaded, long radius, (r/D = 1.5)",
    Fitting.ELBOW_90_FLANGED: "Elbow, 90°, flanged, welded, bends, (r/D = 1)",
    Fitting.ELBOW_45: "Elbow, 45°, threaded standard, (r/D = 1)",
    Fitting.RETURN_BEND: "Elbow, 180°, threaded, close-return bend, (r/D = 1)",
    Fitting.TEE_RUN: "Tee, Run-through, threaded, (r/D = 1)",
    Fitting.TEE_BRANCH: "Tee, Through-branch, (as elbow), threaded, (r/D = 1)",
    Fitting.GATE_VALVE: "Valve, Gate valve, standard, β = 1",
    Fitting.GLOBE_VALVE: "Valve, Globe valve, standard, β = 1",
    Fitting.ANGLE_VALVE: "Valve, Angle valve, 90°, full line size, β = 1",
    Fitting.BALL_VALVE: "Valve, Ball valve, standard, β = 1",
    Fitting.CHECK_VALVE: "Valve, Swing check",
    Fitting.LIFT_CHECK_VALVE: "Valve, Lift check",
}


def loss_coefficient(fitting: Fitting, bore: float, reynolds: float) -> float:
    """K of h = K·v²/2g for one fitting, fully open, in a pipe of this bore (m).

    Darby's three-K method, K = K₁/Re + Kᵢ(1 + K_d/D^0.3), with D the bore in inches. The sharp
    entrance, the exit, the butterfly valve and the foot valve with its strainer are Crane's.

    >>> round(loss_coefficient(Fitting.ELBOW_90, 0.0254, 1e5), 3)
    0.708
    """
    from fluids import fittings

    match fitting:
        case Fitting.ENTRANCE:
            return float(fittings.entrance_sharp(method="Crane"))
        case Fitting.EXIT:
            return float(fittings.exit_normal())
        case Fitting.BUTTERFLY_VALVE:
            return float(fittings.K_butterfly_valve_Crane(bore))
        case Fitting.FOOT_VALVE:
            return float(fittings.K_foot_valve_Crane(bore))
    return float(fittings.Darby3K(NPS=bore / _INCH, Re=reynolds, name=_DARBY[fitting]))


def schedules() -> list[str]:
    """The names of the wall thickness series: "40", "80", "STD", "BS1387MEDIUM" and so on."""
    from fluids.piping import schedule_lookup

    return list(schedule_lookup)


def nominal_bores(schedule: str) -> dict[float, float]:
    """The inside diameter in m of each nominal size of a schedule, by that size in inches.

    >>> round(nominal_bores("40")[4], 5)
    0.10226
    """
    from fluids.piping import schedule_lookup

    sizes, bores = schedule_lookup[schedule][:2]
    if schedule.startswith("BS1387"):  # listed by DN
        sizes = [INCHES_OF_DN[round(size)] for size in sizes]
    return {float(size): bore / 1000 for size, bore in zip(sizes, bores, strict=True)}
