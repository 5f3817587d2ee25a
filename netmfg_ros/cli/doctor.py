"""netmfg doctor"""

from argparse import Namespace

from netmfg_ros.cli.common import join_network, settings_of
from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.values import number


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    fleet = load_fleet(settings)
    seconds = number(0.5, 3600)("wait", Entry(arguments.wait, "--wait"))
    namespace = join_network(arguments)
    from netmfg_ros.ros.shared.spin import ros_context
    from netmfg_ros.ros.tools.doctor import Doctor

    with ros_context([]):
        found = Doctor(settings, fleet, namespace).examine(seconds)
    for name, problems in found.items():
        for line in problems or ["ok"]:
            print(f"{name}: {line}")
    if count := sum(map(len, found.values())):
        raise RunError(f"the fleet is not ready: {count} problem{'s' * (count > 1)}")
    print("The fleet is ready.")
