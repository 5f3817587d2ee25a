"""netmfg doctor"""

import contextlib
import json
from argparse import Namespace

from netmfg_ros.cli.common import join_network, settings_of
from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.checkup.finding import Finding
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.values import number


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    fleet = load_fleet(settings)
    seconds = number(0.5, 3600)("wait", Entry(arguments.wait, "--wait"))
    namespace = join_network(arguments)
    from netmfg_ros.ros.runtime.spin import ros_context
    from netmfg_ros.ros.tools.doctor import Doctor, problems

    with ros_context([]), contextlib.closing(Doctor(settings, fleet, namespace)) as doctor:
        found = doctor.examine(seconds)
        if arguments.nudge:
            print("Nudging each robot in turn. Stand clear.", flush=True)
            doctor.nudge()
            found = doctor.findings()
    for name, findings in found.items():
        for line in findings or [Finding("ok")]:
            print(f"{name}: {line}")
    _print_fixes(found)
    if count := problems(found):
        raise RunError(f"the fleet is not ready: {count} problem{'s' * (count > 1)}")
    warned = any(each.weight == "warning" for findings in found.values() for each in findings)
    print("The fleet is ready." + " Read the warnings above first." * warned)


def _print_fixes(found: dict[str, list[Finding]]) -> None:
    fixes = {name: {k: v for each in found[name] for k, v in each.fix.items()} for name in found}
    if any(fixes.values()):
        print("\nThese lines, in each robot's entry of the fleet file, should put it right:")
        for name, fix in fixes.items():
            for key, value in fix.items():
                print(f"    {key}: {json.dumps(value, ensure_ascii=False)}  # {name}")
        print()
