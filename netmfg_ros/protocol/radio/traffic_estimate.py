"""What a swarm of one process per robot will put on a network, worked out from its settings."""

from typing import NamedTuple

import numpy as np

from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.agent.stepper import silence_timeout, usual_pace
from netmfg_ros.protocol.fleet_mover import lockstep_pace
from netmfg_ros.protocol.packets import Packet
from netmfg_ros.protocol.radio.announcements import announcement_traffic
from netmfg_ros.protocol.radio.traffic import Traffic, on_the_network
from netmfg_ros.protocol.topics import topic_of
from netmfg_ros.protocol.wire import HEADER, LAYOUTS
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.swarm_estimate import RELAYED

_UPDATE, _RELAYED_ROBOT, _PRESENCE = 160, 8, 58
"""Bytes, for a swarm of some dozens."""
_POSITION, _GOALS_PER_ROBOT = 78, 48
_RECEIPT = Traffic(332, 2)
"""A heartbeat and its acknowledgement, which follow a reliable message."""
_HOUSEKEEPING = Traffic(3500, 10)
"""Per robot and second: hellos, statuses and counts for observers."""
_OBSERVERS = 2
_LOCKSTEP_RATE = 5.0
"""Steps a second that are assumed if nothing holds a world back."""


class Estimate(NamedTuple):
    """The whole swarm's traffic per second, with robots evenly `spread` and all in range."""

    steps_per_second: float
    spread: Traffic
    gathered: Traffic


def estimate_traffic(settings: Settings, fleet: Fleet | None) -> Estimate:
    s, others = settings, settings.robots - 1
    rate = (s.tick_rate or _LOCKSTEP_RATE) if s.base_station else 1 / usual_pace(s, fleet)
    if s.base_station and fleet and (pace := lockstep_pace(s, fleet)):
        rate = min(rate, 1 / pace)
    learning = _with_a_world if s.base_station else _with_no_world
    common = _HOUSEKEEPING * s.robots + announcement_traffic(s)
    common += _driving(s, fleet) if fleet else Traffic()
    spread, gathered = (
        common + learning(s, rate, near) * s.robots for near in (others * _in_range(s), others)
    )
    return Estimate(rate, spread, gathered)


def _in_range(s: Settings) -> float:
    """Return the chance that two robots are, from a sample of the cells."""
    grid = s.make_grid()
    cells = np.flatnonzero(grid.open)
    return float(grid.in_range(cells[:: 1 + len(cells) // 199, None], cells, s.radius).mean())


def _table(kind: type, s: Settings, rows: int = 1) -> Traffic:
    layout = LAYOUTS[kind]
    doubles = HEADER + rows * layout.width(s.grid_width * s.grid_height)
    return on_the_network(48 + len(",".join(layout.columns)) + 8 * doubles)


def _per_round(s: Settings, near: float) -> Traffic:
    """Allow for one whole policy per round, or per iteration if every step has a round."""
    asked = min(near, 1) / (Schedule.of(s).exchanges if s.rounds_at_every_step else 1)
    policy = on_the_network(8 * ACTIONS * s.grid_width * s.grid_height) * asked
    return policy + (_table(m.Adoption, s) + _RECEIPT) * _OBSERVERS


def _with_a_world(s: Settings, rate: float, near: float) -> Traffic:
    schedule = Schedule.of(s)
    step = _table(m.Observation, s) + _table(m.Answer, s) + _RECEIPT * 2
    recorded = (_table(m.Broadcast, s) + _table(m.RewardBroadcast, s) + _RECEIPT * 2) * s.record
    update = on_the_network(_UPDATE) + _RECEIPT * topic_of(Packet, s).reliable
    a_round = update * (near + 1) + _per_round(s, near) + recorded
    iteration = a_round * schedule.exchanges + (_table(m.Report, s) + _RECEIPT) * _OBSERVERS
    return (step + iteration * (1 / schedule.length)) * rate


def _with_no_world(s: Settings, rate: float, near: float) -> Traffic:
    schedule, far = Schedule.of(s), s.robots - 1 - near
    update = on_the_network(_UPDATE + _RELAYED_ROBOT * min(s.robots, RELAYED))
    presences = max(min(far, 2), 3 * far / silence_timeout(s, 1 / rate) / rate)
    step = update * near + on_the_network(_PRESENCE) * presences
    step += (_table(m.Step, s) + _RECEIPT * min(2 / rate, 1)) * _OBSERVERS
    iteration = _per_round(s, near) * schedule.exchanges + _table(m.Beliefs, s) * _OBSERVERS
    return (step + iteration * (1 / schedule.length)) * rate


def _driving(s: Settings, fleet: Fleet) -> Traffic:
    """Return one second. Beacons go to every other robot, and tables only to a recorder."""
    robots, worlds = s.robots, int(s.base_station)
    beacons = on_the_network(_POSITION) * (robots * (robots + worlds))
    goals = on_the_network(_GOALS_PER_ROBOT * (robots + 1)) * (robots + 2)
    goals += _table(m.Goals, s, robots) * s.record
    recorded = _table(m.Position, s) * (robots * s.record / fleet.settings.period)
    return (beacons + goals * worlds) * (1 / fleet.beacon_period) + recorded
