"""netmfg world"""

from argparse import Namespace

from netmfg_ros.cli.common import join_network


def run(arguments: Namespace) -> None:
    namespace = join_network(arguments)
    from netmfg_ros.ros.remote import tell_world
    from netmfg_ros.ros.spin import ros_context

    with ros_context([]):
        print(tell_world(arguments.request, namespace))
