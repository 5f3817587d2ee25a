"""Positions and goals between hosts: what is sent, how often, and in how many bytes."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import yaml
from search.deployment import Deployment
from search.radio import Radio
from support.fleets import write_fleet

from netmfg_ros import InputError, load_settings
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.stops import Stop
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.wire.naming import named
from netmfg_ros.simulation.bus import BASE_STATION

BEACON = Beacon(1, 0.3, -1.7, 3.1, 0.1, -0.1, 0.055, 1, 0, 0.2, 0.4, 37).rounded()
POSITION = m.Position(
    m.Stamp(2**47, 2**46, 3), 2**45, 5, 3, True, Stop.UNSEEN, BEACON, False, 2**99 + 3, 127, 65535
)
SEEN = np.array([[0] * 13, [2**45, *BEACON]])
GOALS = m.Goals(m.Stamp(9, 1, 4), 3, np.array([-1, 2]), SEEN, True, 2**44)
DECODER = wire.Decoder(load_settings("fast"))


def carried(packet):
    return DECODER.fleet_packet(wire.encode_fleet_packet(packet))


def test_packets_carry_all_that_the_tables_do():
    positions = (POSITION, replace(POSITION, stop=None, arrived=False, verified=True, hears=0))
    assert carried(m.FleetPacket(positions)).positions == positions
    table = wire.encode_table(carried(m.FleetPacket(goals=GOALS)).goals)
    assert table.data.tolist() == wire.encode_table(GOALS).data.tolist()


def test_a_position_among_twenty_takes_under_80_bytes():
    assert len(wire.encode_fleet_packet(m.FleetPacket((replace(POSITION, hears=2**20 - 1),)))) < 80


def test_echo_names_their_fields():
    data = np.frombuffer(wire.encode_fleet_packet(m.FleetPacket((POSITION,))), np.uint8)
    (position,) = named(data)["positions"]
    assert (position["stop"], position["beacon"]["priority"]) == (Stop.UNSEEN.value, 37)


@pytest.mark.parametrize("packet", [m.FleetPacket((POSITION,) * 2), m.FleetPacket(goals=GOALS)])
def test_a_damaged_packet_is_dropped_or_safe(packet):
    whole, rng, dropped = wire.encode_fleet_packet(packet), random.Random(0), 0
    for _ in range(2000):
        data = bytearray(whole[: rng.choice([len(whole), rng.randrange(len(whole))])])
        for place in rng.sample(range(len(data)), min(3, len(data))):
            data[place] = rng.randrange(256)
        try:
            heard = DECODER.fleet_packet(bytes(data))
        except m.Dropped:
            dropped += 1
        else:
            assert all(p.beacon.is_valid() and p.cell < 64 for p in heard.positions)
            assert not heard.goals or np.isfinite(heard.goals.last_seen).all()
    assert 1000 < dropped < 2000


class Lab(Deployment):
    """Three robots that wander. `crossed` counts what went from one host to another."""

    def __init__(self, folder, **settings):
        settings |= {"iterations": 100, "learn": False, "architecture": "independent"}
        path = write_fleet(folder, robots=3, settings=settings, driving={"beacon_period": 0.2})
        super().__init__(load_settings(path), Radio(random.Random(0), 0.01), [1] * 3, True)
        self.crossed, route = Counter(), self.bus._route

        def count(host, readers, message):
            self.crossed[type(message)] += sum(each.process.host != host for each in readers)
            route(host, readers, message)

        self.bus._route = count
        self.run_for(8)

    def run_for(self, seconds):
        self.crossed.clear()
        for _ in range(round(10 * seconds)):
            self.floor.step()


@pytest.mark.parametrize(("base_station", "links"), [(True, 12), (False, 6)])
def test_each_host_gets_one_copy_of_about_every_second_position(tmp_path, base_station, links):
    lab = Lab(tmp_path, base_station=base_station)
    lab.run_for(10)
    assert 50 * links <= lab.crossed[m.FleetPacket] < 60 * links
    assert lab.crossed[m.Position] == lab.crossed[m.Goals] == 0
    assert not lab.bus.incidents and lab.floor.drivers[0].side.status.tick > 0


def test_a_program_that_listens_to_the_table_gets_every_position(tmp_path):
    lab, heard = Lab(tmp_path), []
    lab.bus.connect("program", BASE_STATION).listen(m.Position, heard.append)
    lab.run_for(1)
    heard.clear()
    lab.run_for(2)
    assert len(heard) == 3 * 20


@pytest.mark.parametrize("base_station", [True, False])
def test_a_program_that_speaks_only_in_tables_is_heard(tmp_path, base_station):
    lab = Lab(tmp_path, base_station=base_station)
    program = lab.bus.connect("program", BASE_STATION)
    program.advertise(m.Position)
    lab.run_for(1.5)
    program.send(replace(POSITION, stamp=m.Stamp(0, 0, 0), emergency=1, clock=0, hears=0))
    lab.run_for(0.2)
    assert all(driver.side.emergency.engaged for driver in lab.floor.drivers.values())


def test_an_agent_whose_driver_died_takes_no_other_for_silent(tmp_path):
    lab, relayed = Lab(tmp_path, base_station=False), set()
    lab.bus.connect("program", BASE_STATION).listen(
        m.Goals, lambda goals: relayed.update(np.flatnonzero(goals.last_seen[:, 0]))
    )
    lab.bus.kill("robot_2/driver")
    before = [lab.bases.true_pose(robot) for robot in lab.robots]
    lab.run_for(20)
    assert relayed == {2} and "fleet stop" not in {each.kind for each in lab.bus.incidents}
    assert max(abs(lab.bases.true_pose(n).x - before[n].x) for n in (0, 1)) > 0.2


def test_a_large_fleet_sends_beacons_at_half_the_rate_and_no_fleet_too_seldom(tmp_path):
    def fleet(robots, **driving):
        path, arena = tmp_path / "lab.yaml", {"width": 3, "height": 3, "cell_size": 3}
        content = {"arena": arena, "settings": {"robots": robots}, "driving": driving}
        path.write_text(yaml.safe_dump(content))
        return load_fleet(load_settings(path)).fleet

    assert [fleet(robots).beacon_period for robots in (12, 13)] == [0.1, 0.2]
    assert fleet(13, radio_timeout=0.3).beacon_period == fleet(13, beacon_period=0.1).beacon_period
    with pytest.raises(InputError, match=r"beacon_period .* at most half of radio_timeout"):
        fleet(3, beacon_period=0.3)
