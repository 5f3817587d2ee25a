from dataclasses import astuple

import pytest
from support.fleets import write_fleet
from support.runs import ROOT

from netmfg_ros import InputError, load_settings
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.fusion import FusedPose
from netmfg_ros.simulation.clearance import Clearance
from netmfg_ros.simulation.swarm import Simulation

TURTLEBOTS = (ROOT / "config/fleets/turtlebot3.yaml").read_text()


def load(tmp_path, content):
    (path := tmp_path / "lab.yaml").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return load_fleet(load_settings(path))


def test_the_shipped_fleets_name_their_projects_topics():
    amcl, mocap = (
        load_fleet(load_settings(ROOT / f"config/fleets/{name}.yaml")).wiring[1]
        for name in ("turtlebot3", "motion_capture")
    )
    names = ("tb3_1/amcl_pose", "tb3_1/odom", "tb3_1/cmd_vel")
    assert astuple(amcl)[:7] == ("covariance", *names, True, "tb3_1/scan", "tb3_1/initialpose")
    assert astuple(mocap)[:6] == ("pose", "/vrpn_mocap/tb3_1/pose", "", "tb3_1/cmd_vel", True, "")


def test_a_fleet_file_serves_as_the_config(tmp_path):
    path = write_fleet(tmp_path, settings={"game": "target"})
    settings = load_settings(path, seed=3)
    assert (settings.robots, settings.grid_width, settings.game) == (2, 2, "target")
    assert load_settings("", fleet=path, seed=3) == settings


def test_no_override_enlarges_a_real_arena(tmp_path):
    with pytest.raises(InputError, match="width is 2, but grid_width is 5"):
        load_fleet(load_settings(write_fleet(tmp_path), grid_width=5))


def test_a_fleet_file_saved_on_windows_is_the_same_fleet(tmp_path):
    typed = TURTLEBOTS.replace("cell_size: 1.0", "Cell_Size: '1'").replace("0.105", "105e-3")
    typed = typed.replace("covariance ", "COVARIANCE ").replace("\n", "\r\n")
    plain, windows = load(tmp_path, TURTLEBOTS), load(tmp_path, typed.encode("utf-16"))
    assert (windows.digest, windows.wiring) == (plain.digest, plain.wiring)


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("cell_size: 1.0", "cell_size: 0.5", r":7: .*Use a cell size of at least 0\.96 m"),
        ("max_speed: 0.22", "max_sped: 0.22", ":15: .*Did you mean 'max_speed'"),
        ("max_speed: 0.22", "max_speed: 0,22", ":15: .*has a comma"),
        ("[2.5, 0.5, 1.57]", "[2,5, 0,5, 1,57]", r":33: start must be \[x, y, heading\]"),
        ("[2.5, 0.5, 1.57]", "[3.5, 0.5, 0]", ":31: .*robot_1 starts at"),
        ("[2.5, 0.5, 1.57]", "[0.6, 0.5, 0]", ":31: .*bodies overlap"),
        ("[2.5, 0.5, 1.57]", "[2.5, 0.5, 90]", ":33: a heading is in radians"),
        ("width: 3", "widht: 3", ":5: .*Did you mean 'width'"),
        ("\narena:", "\nareana:", ":4: .*Did you mean 'arena'"),
        ("tb3_1", "tb3_0", ":31: robot_0 and robot_1 both use"),
        ("tb3_1", "tb3-1", ":33: .*not a ROS name"),
        ("  game: cluster", "  robots: 4", ":11: robots follows from"),
        ("  game: cluster", "  walls: [0]", ":31: .*robot_0 starts at .* in a wall"),
        ("[-0.032, 0, 0]", "[0, 0, 90]", ":31: the heading of scan_offset is in radians"),
        ("command_timeout: 0", "faults: [{kind: frozn, robot: 0}]", ":30: .*Did you mean 'frozen'"),
        ("command_timeout: 0", "faults: [{kind: box}]", ":30: this fault needs a place"),
        (
            "command_timeout: 0",
            "faults: [{kind: late, robot: 3}]",
            ":30: robot must be from 0 to 2",
        ),
        ("  width: 3\n", "", ":4: .*needs an arena with a width"),
    ],
)
def test_a_bad_fleet_file_is_refused_with_its_line(tmp_path, old, new, error):
    with pytest.raises(InputError, match=f"lab.yaml{error}"):
        load(tmp_path, TURTLEBOTS.replace(old, new))


@pytest.mark.parametrize("game", ["cluster", "target"])
def test_the_arena_learns_safely_without_ros(game):
    simulation = Simulation(load_settings("arena", game=game))
    clearance = Clearance(floor := simulation.wheels.floor)
    rewards = [simulation.iterate().summary.mean_reward for _ in range(12)]
    assert clearance.least_distance >= 0.2 and floor.bus.incidents == [] and rewards[-1] >= 0.9


def test_a_late_fix_is_applied_where_the_robot_then_was():
    fused = FusedPose()
    assert fused.locate(Pose(0, 0, 0), 1.0) is None
    fused.locate(Pose(0.1, 0, 0), 2.0)
    fused.hear_fix(Pose(5, 5, 0), 1.0)
    assert fused.locate(Pose(0.2, 0, 0), 3.0) == pytest.approx((5.2, 5, 0))
    assert fused.locate(Pose(1.5, 0, 0), 9.0) is None  # too far without another fix


def test_a_fix_from_before_the_odometry_began_is_not_used():
    fused = FusedPose()
    fused.hear_fix(Pose(5, 5, 0), 40.0)
    assert fused.locate(Pose(0, 0, 0), 100.0) is None and fused.needs_fix
    fused.hear_fix(Pose(5.2, 5, 0), 100.1)
    assert fused.locate(Pose(0, 0, 0), 100.2) == pytest.approx((5.2, 5, 0))


def test_what_drivers_must_agree_on_changes_the_fingerprint(tmp_path):
    changes = [("game: cluster", "walls: [4]"), ("  pose_topic: amcl_pose", "  reverse: false")]
    files = [TURTLEBOTS, *(TURTLEBOTS.replace(*change) for change in changes)]
    assert len({load(tmp_path, text).digest for text in files}) == 3


@pytest.mark.parametrize("name", ["turtlebot3", "turtlebot4", "motion_capture"])
def test_a_shipped_fleet_rehearses_without_an_incident(name):
    simulation = Simulation(load_settings(ROOT / f"config/fleets/{name}.yaml", sample_steps=8))
    simulation.iterate()
    assert simulation.wheels.floor.bus.incidents == []
