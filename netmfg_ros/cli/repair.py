"""netmfg repair"""

from argparse import Namespace

from netmfg_ros.common.extras import require


def run(arguments: Namespace) -> None:
    require("netmfg repair", "mcap", "rosbags")
    from netmfg_ros.bags.repair import repair

    out, count = repair(arguments.source, arguments.out)
    print(f"Wrote {count} messages to {out}. The original is unchanged.")
