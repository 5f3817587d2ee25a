"""The margins and timeouts that all controllers of a fleet share."""

from dataclasses import asdict, dataclass

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.checks import added, require_not_negative, require_positive


@dataclass(frozen=True, kw_only=True)
class DrivingSettings:
    """Lengths are in metres and times in seconds. docs/motion.md explains each."""

    period: float = 0.1
    margin: float = 0.04
    hysteresis: float = 0.03
    arrival_depth: float = 0.06
    command_delay: float = 0.1
    message_delay: float = 0.1
    pose_timeout: float = 0.5
    world_timeout: float = 2.0
    radio_timeout: float = 0.5
    base_timeout: float = 0.5
    check_poses: bool = added(True)
    beacon_period: float = added(0.0)

    def __post_init__(self) -> None:
        require_not_negative("driving", **asdict(self))
        require_positive("driving", period=self.period, margin=self.margin)
        if self.arrival_depth <= self.hysteresis:
            raise InputError(
                f"driving: arrival_depth ({self.arrival_depth} m) must be more than hysteresis "
                f"({self.hysteresis} m), or a robot could arrive before its cell changes."
            )
        if min(self.pose_timeout, self.world_timeout, self.radio_timeout) <= self.period:
            raise InputError(
                "driving: pose_timeout, world_timeout and radio_timeout must be longer than "
                f"the control period ({self.period} s)."
            )
        if self.beacon_period > max(self.period, self.radio_timeout / 2):
            raise InputError(
                f"driving: beacon_period ({self.beacon_period} s) must be at most half of "
                f"radio_timeout ({self.radio_timeout} s), or one lost beacon would stop a robot."
            )

    @property
    def largest_correction(self) -> float:
        """The metres by which a localiser may move a pose at once. More is a jump."""
        return max(0.1, 2 * self.margin)

    def horizon(self, body: Body) -> float:
        """Return the time that, times its velocity, bounds where a body comes to rest."""
        return self.command_delay + self.period + body.max_speed / (2 * body.max_acceleration)
