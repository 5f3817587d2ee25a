"""netmfg report"""

from argparse import Namespace

from netmfg_ros.cli.common import run_number
from netmfg_ros.report.run_page import write_report


def run(arguments: Namespace) -> None:
    print(f"Wrote {write_report(arguments.source, arguments.out, run=run_number(arguments))}")
