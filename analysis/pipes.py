"""Head lost in pipes and fittings, and the friction factor that a suction gauge implies."""

import math
from dataclasses import dataclass
from enum import StrEnum

from analysis.fittings import Fitting, loss_coefficient

STEEL_ROUGHNESS = 4.6e-5
_TURBULENT_FROM = 3000


class Friction(StrEnum):
    COLEBROOK = "colebrook"
    SWAMEE_JAIN = "swamee-jain"
    CHURCHILL = "churchill"


@dataclass(frozen=True)
class Pipe:
    """One section, in metres. Fittings count as a length, as diameters, or by their K.

    With `hazen_williams`, that C replaces the roughness. `fittings` are named ones, with counts.
    """

    length: float
    bore: float
    roughness: float = STEEL_ROUGHNESS
    fittings_length: float = 0.0
    fittings_diameters: float = 0.0
    fittings_k: float = 0.0
    hazen_williams: float | None = None
    fittings: tuple[tuple[Fitting, int], ...] = ()

    @property
    def equivalent_length(self) -> float:
        return self.length + self.fittings_length + self.fittings_diameters * self.bore

    def velocity(self, flow: float) -> float:
        return flow / (math.pi * self.bore**2 / 4)

    def reynolds(self, flow: float, viscosity: float) -> float:
        """v·D/ν, with the kinematic viscosity in m²/s."""
        return self.velocity(flow) * self.bore / viscosity

    def total_k(self, flow: float, viscosity: float) -> float:
        """ΣK at a flow above zero: `fittings_k`, and that of the named fittings."""
        reynolds = self.reynolds(flow, viscosity)
        named = (n * loss_coefficient(each, self.bore, reynolds) for each, n in self.fittings)
        return self.fittings_k + sum(named)


def friction_factor(
    reynolds: float, relative_roughness: float, method: Friction = Friction.COLEBROOK
) -> float:
    """Darcy's f. Below Re 3000, where the others fail, it is always Churchill's (1977).

    >>> round(friction_factor(1e5, 4.6e-5 / 0.0408), 7)
    0.0225948
    """
    from fluids import friction

    if reynolds < 1:
        return 64 / reynolds
    if method is Friction.CHURCHILL or reynolds < _TURBULENT_FROM:
        return float(friction.Churchill_1977(reynolds, relative_roughness))
    if method is Friction.SWAMEE_JAIN:
        return float(friction.Swamee_Jain_1976(reynolds, relative_roughness))
    return float(friction.Clamond(reynolds, relative_roughness))


def head_loss(
    pipe: Pipe,
    flow: float,
    viscosity: float,
    gravity: float = 9.81,
    method: Friction = Friction.COLEBROOK,
) -> float:
    """h = (f·L_e/D + ΣK)·v²/2g in m, or 10.67(Q/C)^1.852·L_e/D^4.87 + ΣK·v²/2g (Hazen-Williams).

    >>> round(head_loss(Pipe(100, 0.1, hazen_williams=140), 0.02, 1e-6), 5)
    5.98471
    """
    if flow <= 0:
        return 0.0
    velocity_head = pipe.velocity(flow) ** 2 / (2 * gravity)
    if pipe.hazen_williams is not None:
        slope = 10.67 * math.pow(flow / pipe.hazen_williams, 1.852) / math.pow(pipe.bore, 4.87)
    else:
        factor = friction_factor(pipe.reynolds(flow, viscosity), pipe.roughness / pipe.bore, method)
        slope = factor / pipe.bore * velocity_head
    return slope * pipe.equivalent_length + pipe.total_k(flow, viscosity) * velocity_head


@dataclass(frozen=True)
class SuctionFriction:
    """A point of the Moody chart. No roughness explains one below the smooth-pipe line."""

    loss: float
    reynolds: float
    factor: float | None
    relative_roughness: float | None


def suction_friction(
    pipe: Pipe,
    flow: float,
    vacuum_head: float,
    lift: float,
    viscosity: float,
    gravity: float = 9.81,
) -> SuctionFriction:
    """h_f = vacuum head − lift − v²/2g, and f = π²g·h_f·D⁵/(8Q²L_e) (Assis, UFLA, 2022).

    The original adds v²/2g. `lift` is the gauge above the free surface (m). Fittings given by K
    are taken off h_f first. The roughness is Colebrook's equation solved for ε/D.

    >>> pipe = Pipe(2, 0.1, fittings_diameters=415)
    >>> round(suction_friction(pipe, 60 / 3600, 2.82952, 0.6, 1e-6).factor, 6)
    0.020032
    """
    velocity_head = pipe.velocity(flow) ** 2 / (2 * gravity)
    loss = vacuum_head - lift - velocity_head
    reynolds = pipe.reynolds(flow, viscosity)
    along = loss - pipe.total_k(flow, viscosity) * velocity_head if flow > 0 else 0.0
    if along <= 0 or pipe.equivalent_length <= 0:
        return SuctionFriction(loss, reynolds, None, None)
    factor = along / velocity_head * pipe.bore / pipe.equivalent_length
    root = math.sqrt(factor)
    roughness = 3.7 * (math.pow(10, -0.5 / root) - 2.51 / (reynolds * root))
    explained = roughness >= 0 and reynolds >= _TURBULENT_FROM
    return SuctionFriction(loss, reynolds, factor, roughness if explained else None)
