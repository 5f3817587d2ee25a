"""netmfg echo"""

import contextlib
import sys
from argparse import Namespace
from collections.abc import Generator
from pathlib import Path
from typing import Any

import yaml

from netmfg_ros.cli.common import join_network, run_number
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.protocol.wire.naming import named
from netmfg_ros.settings.document import suggestion
from netmfg_ros.storage.run_folder import RunFolder

_SHOWN = tuple(
    f"std_msgs/msg/{name}" for name in ("Float64MultiArray", "UInt8MultiArray", "Float64", "String")
)


def run(arguments: Namespace) -> None:
    if arguments.bag:
        topic = f"{arguments.namespace.rstrip('/')}/{arguments.topic}".removeprefix("/")
        topic = arguments.topic if arguments.topic.startswith("/") else topic
        heard = _recorded(arguments.bag, topic, run_number(arguments))
    elif arguments.run:
        raise InputError("--run chooses among the runs of a --bag")
    else:
        namespace = join_network(arguments)
        from netmfg_ros.ros.tools.listener import listen

        heard = listen(arguments.topic, namespace, _SHOWN)
    with contextlib.closing(heard):
        for data in heard:
            _print(named(data))
            if arguments.once:
                return


def _print(message: Any) -> None:
    if not isinstance(message, str):
        flow = None if isinstance(message, dict) and len(message) > 1 else False
        message = yaml.safe_dump(message, sort_keys=False, default_flow_style=flow, width=10**6)
    text = "".join(c if c.isprintable() or c == "\n" else "?" for c in message.rstrip("\n"))
    print(f"{text}\n---", flush=True)


def _recorded(path: Path, topic: str, number: int | None) -> Generator[Any, None, None]:
    require("reading a bag", "mcap", "rosbags")
    from netmfg_ros.bags.reader import BagReader
    from netmfg_ros.bags.runs import BagRuns, payload

    reader = BagReader(*(bags := RunFolder(path).bags() or [path]))
    runs = BagRuns(*bags) if number else None
    since, until = runs.window(runs.choose(number)) if runs and number else (-1, float("inf"))
    name = _full_name(topic, {source.name: source.kind for source, _, _ in reader}, path)
    for source, nanoseconds, data in reader:
        wanted = source.name == name and since < nanoseconds / 1e9 < until
        if wanted and (value := payload(source, data)) is not None:
            yield value
    for file in reader.damaged:
        print(f"netmfg: {file.name} was cut short", file=sys.stderr)


def _full_name(topic: str, kinds: dict[str, str], bag: Path) -> str:
    """Find a topic in any namespace, unless its name is absolute."""
    found = sorted(name for name in kinds if name == topic or name.endswith(f"/{topic}"))
    found = [f"/{topic}"] if f"/{topic}" in found else found
    if not found:
        hint = suggestion(f"/{topic.lstrip('/')}", kinds) or f" It has: {', '.join(sorted(kinds))}"
        raise InputError(f"{bag} has no message on {topic}.{hint:.600}")
    if len(found) > 1:
        raise InputError(f"{topic} could be any of {', '.join(found):.600}. Give the full name.")
    if kinds[found[0]] not in _SHOWN:
        raise InputError(f"{found[0]} is a {kinds[found[0]]}, which ROS's own tools can show")
    return found[0]
