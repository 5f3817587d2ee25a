"""netmfg check"""

from argparse import Namespace

from netmfg_ros.cli.common import settings_of


def run(arguments: Namespace) -> None:
    print(settings_of(arguments).as_yaml(), end="")
