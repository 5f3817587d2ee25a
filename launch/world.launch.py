"""On the base station: ros2 launch netmfg_ros world.launch.py fleet:=lab.yaml"""

from launch.actions import LogInfo

from netmfg_ros.ros.starting import arguments, launching, plan
from netmfg_ros.ros.starting.launched_nodes import Nodes
from netmfg_ros.ros.starting.network import deployment_environment


def start(settings, given):
    plan.check(settings)
    folder = launching.claim_folder(settings, given)
    processes = plan.base_station(settings, folder, launching.clock_parameter(given))
    nodes = Nodes(
        settings,
        given["namespace"].value,
        deployment_environment(settings),
        essential=plan.BASE_STATION,
        under_way=folder.rows,
    )
    return [LogInfo(msg=f"Results go to {folder.path}"), *nodes.start(processes)]


def generate_launch_description():
    return launching.describe_deployment(arguments.WORLD, start)
