"""netmfg world"""

from argparse import Namespace

from netmfg_ros.cli.common import join_network


def run(arguments: Namespace) -> None:
    namespace = join_network(arguments)
    from netmfg_ros.ros.runtime.spin import ros_context
    from netmfg_ros.ros.tools.remote import tell_world

    with ros_context([]):
        print(tell_world(arguments.request, namespace))
