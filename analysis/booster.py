"""A booster station's system curve, from levels and pressures (Silva, Moraes and França, XI-043).

Levels are in m above one datum, and pressures in m of water above the atmosphere.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Booster:
    """The critical point is the place in the network where pressure first runs short.

    `service_pressure` is what it must have; `suction_pressure` is what reaches the pump.

    >>> Booster(700, 747, service_pressure=10, suction_pressure=15).static_head
    42
    """

    pump_level: float
    critical_level: float
    service_pressure: float
    suction_pressure: float

    @property
    def static_head(self) -> float:
        """Critical point's level + service pressure − pump's level − suction pressure."""
        return self.critical_level + self.service_pressure - self.pump_level - self.suction_pressure

    def resistance(self, flow: float, discharge_pressure: float, critical_pressure: float) -> float:
        """K in s²/m⁵: the head lost between the flange and the critical point, over Q² (m³/s).

        >>> Booster(700, 747, 10, 15).resistance(0.5, 70, 18)
        20.0
        """
        lost = self.pump_level + discharge_pressure - self.critical_level - critical_pressure
        return lost / flow**2

    def pressures(self, pump_head: float, needed_head: float) -> tuple[float, float]:
        """At the discharge flange and at the critical point, when the pump gives `pump_head`.

        >>> Booster(700, 747, 10, 15).pressures(55, 44)
        (70, 21)
        """
        return self.suction_pressure + pump_head, self.service_pressure + pump_head - needed_head
