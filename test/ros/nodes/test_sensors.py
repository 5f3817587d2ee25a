"""Sensors on DDS: the test's own, and those of a rehearsal."""

import os
import random

import numpy as np
import pytest
import yaml
from geometry_msgs.msg import PoseStamped, Vector3Stamped
from sensor_msgs.msg import Illuminance, Range, Temperature
from std_msgs.msg import Float32, Float32MultiArray, Float64, Int16, String
from std_srvs.srv import Trigger
from support.bags import decode_all
from support.fleets import write_fleet
from support.probe import Probe
from support.processes import Swarm
from support.runs import netmfg, rows

from netmfg_ros import InputError, read_run
from netmfg_ros.motion.fleet.sensor import Sensor
from netmfg_ros.ros.base.sensor_messages import (
    message_class,
    read_value,
    rehearsed_class,
    write_value,
)

SHORT = {"game": "source", "iterations": 3, "sample_steps": 10, "evaluation_steps": 2}


@pytest.mark.parametrize(
    ("kind", "path"),
    [
        (Float32, "data"),
        (Float64, "data"),
        (Int16, "data"),
        (Illuminance, "illuminance"),
        (Temperature, "temperature"),
        (Vector3Stamped, "vector.z"),
        (Float32MultiArray, "data[2]"),
    ],
)
def test_any_numeric_field_is_read_and_written(kind, path):
    assert read_value(write_value(kind(), path, 12.0), path) == 12


@pytest.mark.parametrize(
    ("message", "path", "cause"),
    [
        (Illuminance(), "data", "has no field 'data'. It has header, illuminance, variance"),
        (String(), "data", "'data' is not a number"),
        (Float32MultiArray(), "data[0]", "its messages have no 'data"),
    ],
)
def test_a_wrong_field_is_named(message, path, cause):
    with pytest.raises(InputError, match=cause):
        read_value(message, path)


def test_a_rehearsal_finds_the_type_from_the_field():
    fields = {
        "data": Float64,
        "illuminance": Illuminance,
        "temperature": Temperature,
        "range": Range,
    }
    assert {field: rehearsed_class(Sensor(field)) for field in fields} == fields
    assert rehearsed_class(Sensor(type="std_msgs/msg/Float32")) is Float32
    with pytest.raises(InputError, match="Give its sensor_type"):
        rehearsed_class(Sensor("gas"))
    with pytest.raises(InputError, match="is not installed"):
        message_class("lab_msgs/msg/Gas")


@pytest.mark.parametrize("base_station", [True, False])
def test_a_sensor_of_our_own_steers_the_swarm(tmp_path, own, base_station):
    settings = SHORT | {"base_station": base_station, "start_paused": True, "iterations": 1000}
    fleet = write_fleet(tmp_path, settings=settings, simulation={"speed": 10})
    written = yaml.safe_load(fleet.read_text())
    sensors = [(Illuminance, "illuminance", 1000), (Float32, "data", 5)]
    for robot, (_, field, top) in zip(written["robots"], sensors, strict=True):
        robot |= {"sensor_topic": "lamp", "sensor_field": field, "sensor_range": [0, top]}
        robot["sensor_timeout"] = 30  # of a simulated clock, which does not wait for this test
    fleet.write_text(yaml.safe_dump(written))
    swarm = own(Swarm(tmp_path / "run", config=fleet))
    probe, noise = own(Probe(swarm.domain)), random.Random(0)
    for robot, (kind, field, top) in enumerate(sensors):
        lamp = probe.publisher(kind, f"/tb3_{robot}/lamp", readers=0)

        def sense(truth, lamp=lamp, kind=kind, field=field, top=top):
            lit = truth.pose.position.x < 0.8 < truth.pose.position.y
            lamp.publish(kind(**{field: top * (0.1 + 0.7 * lit + 0.01 * noise.random())}))

        probe.collect(PoseStamped, f"/robot_{robot}/ground_truth", sense, depth=1)
    health, statuses = probe.diagnostics(), probe.statuses()
    drivers = [f"/robot_{robot}/driver" for robot in range(2)]
    probe.until(
        lambda: all(health.get(name, {}).get("reading", "nan") != "nan" for name in drivers),
        lambda: health,
    )
    probe.until(lambda: statuses and statuses[-1].phase == "paused", "the start")
    for home in [""] if base_station else ["/robot_0", "/robot_1"]:
        probe.call(Trigger, f"{home}/world/resume")  # the sensors go on meanwhile

    def gathered():
        """Only with both robots in the lit cell is the mean this high."""
        return [row for row in rows(swarm.out) if row["mean_reward"] > 0.75]

    probe.until(lambda: len(gathered()) >= 2, lambda: swarm.output)
    swarm.press_ctrl_c()
    swarm.finish(expect=130)
    assert gathered()[-1]["regret"] < 0.1
    for source in (swarm.out, swarm.out / "bag"):
        run = read_run(source)
        assert run.metrics["mean_reward"].max() > 0.75 and np.nanargmax(run.fields[0]) == 2


def test_a_rehearsal_publishes_on_the_real_topics_and_the_doctor_names_faults(tmp_path, own):
    fleet = write_fleet(
        tmp_path,
        settings=SHORT | {"field": "0.5 0.5 / 0.5 0.5", "start_paused": True, "iterations": 1},
        defaults={"sensor_topic": "heat", "sensor_field": "temperature", "sensor_range": [10, 30]},
        simulation={"faults": [{"kind": "sensor_nan", "robot": 1}], "speed": 5},
    )
    swarm = own(Swarm(tmp_path / "run", config=fleet))
    probe, environment = own(Probe(swarm.domain)), os.environ | {"ROS_DOMAIN_ID": str(swarm.domain)}
    heat = probe.collect(Temperature, "/tb3_0/heat", reliable=False)
    assert probe.until(lambda: heat, "a temperature")[0].temperature == 20
    swarm.until_printed("robot_1: its sensor on .*heat gives NaN")
    statuses = probe.statuses()
    probe.until(lambda: statuses and statuses[-1].phase == "paused", "the start")
    said = netmfg("doctor", fleet, "--wait", 8, env=environment, expect=1).stdout
    assert "robot_0: warning: its sensor on /tb3_0/heat has only ever read 0.5" in said
    assert "heat gives NaN" in said
    netmfg("world", "resume", env=environment)
    swarm.finish()
    recorded = decode_all(swarm.out / "bag")
    assert recorded["/readings"][-1][1].data[12::3].tolist() == [0.5, -1]
    assert 50 in recorded["/field"][-1][1].data
    assert "field" in [marker.ns for marker in recorded["/markers"][-1][1].markers]
