"""Readings on wheels, and sensors that fail."""

import math

import numpy as np
import pytest
from support.fleets import write_fleet

from netmfg_ros import InputError, load_settings, read_run, simulate
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.fleet.sensor import Sensor
from netmfg_ros.motion.sensor_guard import SensorGuard
from netmfg_ros.storage.incidents import read_incidents

LUX = Sensor(range=(100.0, 300.0))
VARYING = [200 + n for n in range(30)]
RUN = {"game": "source", "field": "0.2 0.4 / 0.1 0.8", "sensor_noise": 0.02, "iterations": 4}
RUN |= {"sample_steps": 12, "evaluation_steps": 3}


def after(values, cells=None, sensor=LUX):
    """Return a guard that has heard these values at 10 Hz. None is no message."""
    guard = SensorGuard(sensor, "/light")
    for step, value in enumerate(values):
        if value is not None:
            guard.hear(value, step / 10)
        guard.step(cells[step] if cells else 0, step / 10)
    return guard


@pytest.mark.parametrize(("value", "reading"), [(150, 0.25), (310, 1), (95, 0)])
def test_the_range_counts_as_zero_to_one(value, reading):
    assert (after([value]).reading, after([value]).trouble) == (reading, "")


def test_a_range_may_fall():
    assert after([-70], sensor=Sensor(range=(-40.0, -80.0))).reading == 0.75


@pytest.mark.parametrize(
    ("values", "cells", "said"),
    [
        ([None] * 25, None, "is silent"),
        (VARYING + [None] * 25, None, "is silent"),
        (VARYING + [math.nan] * 25, None, "gives NaN"),
        (VARYING + [math.inf] * 25, None, "is out of range: it gives inf"),
        (
            VARYING + [900] * 25,
            None,
            "is out of range: it gives 900, and sensor_range is [100, 300]",
        ),
        (VARYING + [300] * 25, None, "is stuck at 300"),
        ([250] * 8, range(8), "is stuck at 250"),
    ],
)
def test_a_fault_is_named_and_gives_no_reading_until_it_ends(values, cells, said):
    guard = after(values, cells)
    assert f"its sensor on /light {said}" in guard.trouble and math.isnan(guard.reading)
    guard.hear(150, 100)
    guard.step(0, 100)
    assert (guard.reading, guard.trouble) == (0.25, "")


def test_one_bad_value_is_named_and_the_last_good_one_stands():
    guard = after([150, math.nan])
    assert guard.reading == 0.25 and "NaN" in guard.trouble


def test_what_is_not_stuck():
    assert not after([250] * 500).trouble, "a robot that stands"
    assert not after(VARYING + [100] * 50, range(80)).trouble, "the dark"
    assert not after([0.5] * 50, range(50), Sensor(stuck_after=0)).trouble, "switched off"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"sensor_range": [1, 1]}, "must differ"),
        ({"sensor_range": 5}, "what counts as 0"),
        ({"sensor_field": "a b"}, "is no field"),
        ({"sensor_type": "Float32"}, "is no message type"),
        ({"sensor_topic": "/light"}, "robot_0 and robot_1 both use /light"),
    ],
)
def test_bad_keys_are_refused(tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        load_fleet(load_settings(write_fleet(tmp_path, defaults=keys), game="paid"))


def test_a_game_that_reads_nothing_leaves_sensors_alone(tmp_path):
    fleet = write_fleet(tmp_path, defaults={"sensor_topic": "light"})
    assert load_fleet(load_settings(fleet, game="paid")).wiring[1].sensor_topic == "tb3_1/light"
    assert not load_fleet(load_settings(fleet)).wiring[1].sensor_topic
    with pytest.raises(InputError, match="without ROS there are no sensors"):
        simulate(load_settings(fleet, game="paid"))


@pytest.mark.parametrize("base_station", [True, False])
@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ({"kind": "sensor_silent"}, "is silent"),
        ({"kind": "sensor_nan"}, "gives NaN"),
        ({"kind": "sensor_stuck", "size": 3}, "is out of range: it gives 1500"),
    ],
)
def test_a_robot_whose_sensor_fails_follows_the_others(tmp_path, base_station, fault, said):
    fleet = write_fleet(
        tmp_path,
        robots=3,
        settings=RUN | {"base_station": base_station, "scouting": 0},
        defaults={"sensor_range": [0, 500]},
        simulation={"faults": [fault | {"robot": 0}]},
    )
    result = simulate(load_settings(fleet), out=(out := tmp_path / "run"))
    assert result.distribution[1] > 0.9
    np.testing.assert_allclose(read_run(out).fields, [[0.1, 0.8, 0.2, 0.4]], atol=0.03)
    (incident,) = [each for each in read_incidents(out / "incidents.csv") if each.kind == "sensor"]
    assert incident.robot == 0 and f"its sensor on tb3_0/reading {said}" in incident.text
