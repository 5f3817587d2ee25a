"""Our launch files as parts of others'. These need a colcon workspace with netmfg_ros built."""

import re
import shutil
import subprocess

import pytest
from support.fleets import write_fleet
from support.processes import Running
from support.runs import rows

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs the ros2 command")

PARENT = """
from ament_index_python import get_package_share_directory as share
from launch import LaunchDescription
from launch.actions import *
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import *

def ours(name, **arguments):
    path = share("netmfg_ros") + f"/launch/{name}.launch.py"
    return IncludeLaunchDescription(path, launch_arguments=arguments.items())

def generate_launch_description():
    return LaunchDescription([%s])
"""


@pytest.fixture
def parent(own, tmp_path):
    def start(actions, *words):
        (tmp_path / "lab.launch.py").write_text(PARENT % actions)
        return own(
            Running(["ros2", "launch", tmp_path / "lab.launch.py", *words], tmp_path / "log")
        )

    return start


def node(running, executable):
    found = (
        c for c in running.children() if f"lib/netmfg_ros/{executable}" in " ".join(c.cmdline())
    )
    return next(found, None)


def test_a_restarted_world_keeps_a_pushed_namespace(parent, tmp_path):
    out = tmp_path / "run"
    swarm = f"ours('swarm', robots='2', iterations='12', tick_rate='80', out='{out}')"
    running = parent(f"GroupAction([PushRosNamespace('lab'), {swarm}])")
    running.until(lambda: len(rows(out)) >= 2, "iterations")
    node(running, "world").kill()
    assert "[lab.world]: finished" in running.finish() and len(rows(out)) == 12


def test_the_including_files_own_arguments_and_parameters_are_left_to_it(parent, tmp_path):
    (tmp_path / "p.yaml").write_text("/**: {ros__parameters: {count: two, seed: 1.5, speed: 1}}")
    running = parent(
        "DeclareLaunchArgument('namespace', default_value='tb3_0'),"
        "DeclareLaunchArgument('config', default_value='nav2.yaml'),"
        "SetParameter('robot', 'burger'), SetParameter('radius', 7.0),"
        "SetParameter('use_rviz', True),"
        f"SetParametersFromFile('{tmp_path}/p.yaml'),"
        f"ours('swarm', robots='2', out='{tmp_path}/run'),"
        "DeclareLaunchArgument('seed', default_value='mine'),"
        "LogInfo(msg=['seed is ', LaunchConfiguration('seed')]),",
        "namespace:=tb3_1",
        "iterations:=2",
    )
    output = running.finish()
    assert "[world]: finished" in output and "seed is mine" in output
    assert [row["robots"] for row in rows(tmp_path / "run")] == [2, 2]
    assert re.findall(r"WARNING.*not using (\S+),", output) == [
        "config:=nav2.yaml",
        "namespace:=tb3_1",
    ]


def test_a_robot_joins_the_swarms_namespace_and_a_failed_driver_fails_the_launch(parent, tmp_path):
    running = parent(
        "DeclareLaunchArgument('namespace', default_value='tb3_0'),"
        "SetParameter('stamped', 'maybe'),"
        f"ours('robot', fleet='{write_fleet(tmp_path)}', robot='0', checkpoints='{tmp_path}')"
    )
    output = running.finish(expect=1)
    assert "stamped must be true or false" in output
    assert set(re.findall(r"__ns:=(/[\w/]*)", output)) == {"/robot_0"}


def test_a_launch_prefix_that_forks(parent, tmp_path):
    swarm = f"ours('swarm', robots='2', iterations='2', out='{tmp_path}/run')"
    parent(swarm, "--launch-prefix", "timeout 200").finish()
    assert len(rows(tmp_path / "run")) == 2


def test_show_args_has_real_defaults_and_the_common_arguments_first():
    command = ["ros2", "launch", "netmfg_ros", "swarm.launch.py", "--show-args"]
    shown = subprocess.check_output(command, text=True)
    defaults = dict(re.findall(r"'(\w+)':\n.*\n +\(default: '(.*)'\)", shown))
    assert list(defaults.items())[:2] == [("config", "demo"), ("game", "cluster")]
    assert (defaults["robots"], defaults["record"], defaults["radius"]) == ("8", "true", "1.0")
