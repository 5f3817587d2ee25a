"""A robot's size and what its base can do."""

from dataclasses import dataclass

from netmfg_ros.motion.fleet.checks import added, require_positive


@dataclass(frozen=True, kw_only=True)
class Body:
    """A disc about the point that the base turns on.

    The default speeds are a TurtleBot 3 Burger's. `max_acceleration` is also the braking
    that safety counts on, so it must not be more than the base achieves.
    """

    radius: float = 0.1
    holonomic: bool = False
    max_speed: float = 0.22
    max_turn_rate: float = 2.84
    max_acceleration: float = 1.0
    max_turn_acceleration: float = 6.0
    reverse: bool = added(True)

    def __post_init__(self) -> None:
        require_positive(
            "body",
            radius=self.radius,
            max_speed=self.max_speed,
            max_turn_rate=self.max_turn_rate,
            max_acceleration=self.max_acceleration,
            max_turn_acceleration=self.max_turn_acceleration,
        )
