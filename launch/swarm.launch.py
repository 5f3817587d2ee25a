"""A simulated swarm: ros2 launch netmfg_ros swarm.launch.py robots:=12 game:=target"""

from launch.actions import LogInfo

from netmfg_ros.ros.starting import arguments, launching, plan
from netmfg_ros.ros.starting.launched_nodes import Nodes
from netmfg_ros.ros.starting.middleware import sized_profile
from netmfg_ros.ros.starting.network import simulation_environment
from netmfg_ros.ros.starting.second_terminal import write_setup_script


def start(settings, given):
    plan.check(settings)
    environment = simulation_environment(settings)
    folder = launching.claim_folder(settings, given)
    processes = plan.simulated_swarm(settings, folder)
    environment = sized_profile(environment, len(processes), folder.dds_profile)
    nodes = Nodes(
        settings,
        given["namespace"].value,
        environment,
        essential=plan.BASE_STATION,
        under_way=folder.rows,
    )
    return [
        LogInfo(msg=f"ROS_DOMAIN_ID={environment['ROS_DOMAIN_ID']}. Results go to {folder.path}"),
        LogInfo(msg=write_setup_script(folder, environment)),
        *nodes.start(processes),
    ]


def generate_launch_description():
    return launching.describe(arguments.SWARM, start)
