"""netmfg simulate"""

from argparse import Namespace

from netmfg_ros.cli.common import closing_line, held_folder, settings_of
from netmfg_ros.cli.live_view import live_view
from netmfg_ros.simulation.headless import run_into, simulation_of


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    with held_folder(arguments, settings) as folder:
        if not folder.is_finished(settings):
            with live_view(settings) as view:
                run_into(folder, simulation_of(settings), view.show_outcome)
        print(closing_line(folder))
