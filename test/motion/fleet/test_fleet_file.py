import pytest
from support.fleets import write_fleet
from support.runs import ROOT

from netmfg_ros import InputError, load_settings
from netmfg_ros.motion.fleet.fleet_file import Wiring, load_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.fusion import FusedPose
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
    assert amcl == Wiring("covariance", "tb3_1/amcl_pose", "tb3_1/odom", "tb3_1/cmd_vel", True)
    assert mocap == Wiring("pose", "/vrpn_mocap/tb3_1/pose", "", "tb3_1/cmd_vel", True)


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
        ("[2.5, 0.5, 1.57]", "[2,5, 0,5, 1,57]", r":28: start must be \[x, y, heading\]"),
        ("[2.5, 0.5, 1.57]", "[3.5, 0.5, 0]", ":26: .*robot_1 starts at"),
        ("[2.5, 0.5, 1.57]", "[0.6, 0.5, 0]", ":26: .*bodies overlap"),
        ("[2.5, 0.5, 1.57]", "[2.5, 0.5, 90]", ":28: a heading is in radians"),
        ("width: 3", "widht: 3", ":5: .*Did you mean 'width'"),
        ("\narena:", "\nareana:", ":4: .*Did you mean 'arena'"),
        ("tb3_1", "tb3_0", ":26: robot_0 and robot_1 both use"),
        ("tb3_1", "tb3-1", ":28: .*not a ROS name"),
        ("  game: cluster", "  robots: 4", ":11: robots follows from"),
        ("  game: cluster", "  walls: [4]", ":11: walls cannot be used"),
        ("  width: 3\n", "", ":4: .*needs an arena with a width"),
    ],
)
def test_a_bad_fleet_file_is_refused_with_its_line(tmp_path, old, new, error):
    with pytest.raises(InputError, match=f"lab.yaml{error}"):
        load(tmp_path, TURTLEBOTS.replace(old, new))


@pytest.mark.parametrize("game", ["cluster", "target"])
def test_the_arena_learns_safely_without_ros(game):
    simulation = Simulation(load_settings("arena", game=game))
    rewards = [simulation.iterate().summary.mean_reward for _ in range(12)]
    simulated = simulation.wheels.simulated
    assert simulated.least_distance >= 0.2 and simulated.timeouts == 0 and rewards[-1] >= 0.9


def test_a_late_fix_is_applied_where_the_robot_then_was():
    fused = FusedPose()
    assert fused.locate(Pose(0, 0, 0), 1.0) is None
    fused.locate(Pose(0.1, 0, 0), 2.0)
    fused.hear_fix(Pose(5, 5, 0), 1.0)
    assert fused.locate(Pose(0.2, 0, 0), 3.0) == pytest.approx((5.2, 5, 0))
    assert fused.locate(Pose(1.5, 0, 0), 9.0) is None  # too far without another fix
