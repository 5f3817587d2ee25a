"""netmfg world"""

from argparse import Namespace

from netmfg_ros.cli.common import join_network


def run(arguments: Namespace) -> None:
    namespace = join_network(arguments)
    from netmfg_ros.ros.tools.remote import tell_world

    print(tell_world(arguments.request, namespace))
