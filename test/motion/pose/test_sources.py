"""Messages whose packages have no wheel are built from their published fields, by rosbags."""

import math

import numpy as np
import pytest
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from support.fleets import write_fleet

from netmfg_ros import RunError, load_settings
from netmfg_ros.motion.checkup.at_rest import body_fix
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.reading import Calibration, Reading
from netmfg_ros.ros.base.pose_messages import POSE_TYPES, pose_class
from netmfg_ros.ros.base.pose_source import BodyFinder

TRACKING = "motion_capture_tracking_interfaces/msg"
BODY, BODIES = "mocap4r2_msgs/msg/RigidBody", POSE_TYPES["rigid_bodies"]
STORE = get_typestore(Stores.ROS2_JAZZY)
for name, fields in {
    "mocap4r2_msgs/msg/Marker": "int8 id_type",
    BODY: ("string rigid_body_name, Marker[] markers, geometry_msgs/Pose pose"),
    POSE_TYPES[
        "rigid_bodies"
    ]: "std_msgs/Header header, uint32 frame_number, RigidBody[] rigidbodies",
    f"{TRACKING}/NamedPose": "string name, geometry_msgs/Pose pose",
    POSE_TYPES["named_poses"]: "std_msgs/Header header, NamedPose[] poses",
}.items():
    STORE.register(get_types_from_msg(fields.replace(", ", "\n"), name))


def make(kind, *values):
    return STORE.types[kind if "/" in kind else f"geometry_msgs/msg/{kind}"](*values)


def header(frame, seconds=7):
    return make("std_msgs/msg/Header", make("builtin_interfaces/msg/Time", seconds, 0), frame)


def turn(heading):
    return make("Quaternion", 0.0, 0.0, math.sin(heading / 2), math.cos(heading / 2))


def finder(pose_type, **keys):
    wires, seen = Wiring.of(0, {"pose_type": pose_type, "namespace": "tb"} | keys, "map"), []
    return BodyFinder(wires, lambda reading: seen.append(wires.calibration.sighting(reading))), seen


@pytest.mark.parametrize("pose_type", ["rigid_bodies", "named_poses"])
def test_a_body_is_picked_by_name(pose_type):
    poses = {
        n: make("Pose", make("Point", x, 2.0, 0.1), turn(1)) for n, x in (("a", 0.0), ("tb", 1.0))
    }
    if pose_type == "rigid_bodies":
        body = [7, [make(BODY, n, [], pose) for n, pose in poses.items()]]
    else:
        body = [[make(f"{TRACKING}/NamedPose", *pair) for pair in poses.items()]]
    message, kind = make(POSE_TYPES[pose_type], header("world"), *body), POSE_TYPES[pose_type]
    source, seen = finder(pose_type)
    source.on_message(STORE.deserialize_cdr(STORE.serialize_cdr(message, kind), kind))
    assert [(each.stamp, each.foreign_frame) for each in seen] == [(7, "world")]
    assert seen[0].pose == pytest.approx((1, 2, 1)) and set(source.listed) == {"a", "tb"}


def link(parent, child, x, heading, seconds=7):
    motion = make("Transform", make("Vector3", x, 0.0, 0.0), turn(heading))
    return make(
        POSE_TYPES["tf"], [make("TransformStamped", header(parent, seconds), child, motion)]
    )


def test_tf_is_followed_from_the_body_to_the_arenas_frame():
    source, seen = finder("tf", body="base")
    source.on_message(link("odom", "footprint", 1.0, 0))
    source.on_message(link("footprint", "/base", 0.1, 0), static=True)
    source.on_message(link("map", "odom", 2.0, math.pi / 2))
    source.on_message(link("odom", "another", 5.0, 0))
    assert not seen
    source.on_message(link("odom", "footprint", 1.0, 0, seconds=8))
    assert seen[0].pose == pytest.approx((2, 1.1, math.pi / 2)) and seen[0].stamp == 8
    source.on_message(link("odom", "footprint", 1.0, 0, seconds=20))
    assert len(seen) == 1  # whatever published map to odom has died


def test_a_loop_in_tf_gives_no_pose():
    source, seen = finder("tf", body="a")
    for parent, child in ("ab", "ba"):
        source.on_message(link(parent, child, 1.0, 0))
    assert not seen


@pytest.mark.parametrize(
    ("links", "said"),
    [
        ([("map", "odom", 7), ("odom", "base", 8)], None),
        ([("map", "odom", 7), ("odom", "base", 20)], "the link map -> odom is over 3 s older"),
        ([("odom", "base", 7)], "leads up to 'odom', which has no link to the arena's frame 'map'"),
        ([("world", "map", 0), ("world", "base", 7)], "Give the arena in 'world'"),
        ([("map", "base", 0)], "every link from 'map' to 'base' is static"),
        ([("a", "base", 7), ("base", "a", 7)], "form a loop: base -> a -> base"),
        ([("map", "tb/base", 7)], "/tf gives no pose of 'base'. It lists: tb/base"),
    ],
)
def test_the_link_that_keeps_tf_from_giving_a_pose_is_named(links, said):
    source, seen = finder("tf", body="base")
    for parent, child, seconds in links:
        source.on_message(link(parent, child, 1.0, 0, seconds), static=not seconds)
    assert (said in source.problem() and not seen) if said else (seen and not source.problem())


def test_bodies_that_are_named_by_number_are_matched_to_starts(tmp_path):
    file = load_fleet(load_settings(write_fleet(tmp_path, defaults={"pose_type": "rigid_bodies"})))
    places = {"4": file.fleet.starts[1], "12": file.fleet.starts[0], "5": Pose(9.0, 9.0)}
    bodies = [
        make(BODY, name, [], make("Pose", make("Point", x + 0.05, y, 0.1), turn(heading)))
        for name, (x, y, heading) in places.items()
    ]
    source, fixed = finder("rigid_bodies")[0], finder("rigid_bodies", body="12")[0]
    for each in (source, fixed):
        each.on_message(make(BODIES, header("map"), 7, bodies))
    assert "names bodies by number, so set body" in source.problem() and not fixed.problem()
    assert [body_fix(file, n, source.listed) for n in (0, 1)] == [{"body": "12"}, {"body": "4"}]
    assert body_fix(file, 0, source.listed | {"6": source.listed["12"]}) == {}


def test_up_axis_scale_and_offset():
    source = Calibration(up_axis="y", scale=0.001, offset=Pose(0.1, 0, math.pi / 2))
    quarter = (0, math.sin(math.pi / 2), 0, math.cos(math.pi / 2))
    seen = source.sighting(Reading((1000, 150, -2100), quarter))
    assert (*seen.pose, seen.height, seen.tilt) == pytest.approx((1, 2, math.pi / 2, 0.15, 0))
    for pose in np.random.default_rng(0).uniform(-3, 3, (20, 3)):
        assert source.sighting(source.reading(Pose(*pose))).pose == pytest.approx(pose)


def test_a_missing_message_package_is_named(monkeypatch):
    monkeypatch.setitem(POSE_TYPES, "tf", "absent_msgs/msg/Thing")
    with pytest.raises(RunError, match="needs the ROS package absent_msgs"):
        pose_class("tf")
