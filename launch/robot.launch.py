"""On each robot: ros2 launch netmfg_ros robot.launch.py fleet:=lab.yaml robot:=0"""

from netmfg_ros.common.launcher import JoinMarker
from netmfg_ros.ros.starting import arguments, launching, plan
from netmfg_ros.ros.starting.launched_nodes import Nodes
from netmfg_ros.ros.starting.network import deployment_environment
from netmfg_ros.settings.values import flag, whole
from netmfg_ros.simulation.preflight import check_initial_policy


def start(settings, given):
    check_initial_policy(settings)
    processes = plan.physical_robot(
        whole(0, settings.robots - 1)("robot", given["robot"]),
        launching.common_parameters(settings, given),
        checkpoints=given["checkpoints"].value,
        resume=flag("resume", given["resume"]),
    )
    joined = JoinMarker()
    nodes = Nodes(
        settings,
        given["namespace"].value,
        deployment_environment(settings) | joined.environment(),
        essential=("driver",),
        under_way=joined.is_set,
    )
    return nodes.start(processes)


def generate_launch_description():
    return launching.describe_deployment(arguments.ROBOT, start)
