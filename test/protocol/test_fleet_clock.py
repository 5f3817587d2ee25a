import pytest

from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.protocol.fleet_clock import TICKS, FleetClock


@pytest.mark.parametrize("robots", [2, 3, 4, 5, 12, 40])
@pytest.mark.parametrize("order", [1, -1])
def test_clocks_that_start_spread_round_the_circle_fall_into_step(robots, order):
    clocks = [FleetClock(DrivingSettings(), robot) for robot in range(robots)]
    assert {clock.read(0) for clock in clocks} == {1}
    starts = [0.1 * (order * robot * TICKS // robots % TICKS) for robot in range(robots)]
    for step in range(20):
        said = [clock.read(start + step / 10) for clock, start in zip(clocks, starts, strict=True)]
        late = [
            clock.lateness(reading, sender, start + (step + 1) / 10)
            for clock, start in zip(clocks, starts, strict=True)
            for sender, reading in enumerate(said)
        ]
    assert set(late) == {0.0}
