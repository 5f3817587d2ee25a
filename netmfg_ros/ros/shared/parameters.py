"""ROS parameters: every setting, plus those that tell one node its place."""

from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from netmfg_ros.settings.consistency import check_for_ros
from netmfg_ros.settings.document import Entry, check_keys, plain_entry
from netmfg_ros.settings.load import read_config, resolve, with_fleet
from netmfg_ros.settings.schema import FIELDS, MAX_ROBOTS, Settings
from netmfg_ros.settings.tasks import flat
from netmfg_ros.settings.values import Reader, cells, flag, path, text, whole


def _maybe(key: str, entry: Entry) -> bool | str:
    return flag(key, entry) if text(key, entry) else ""


OWN: dict[str, tuple[Any, Reader[Any], str]] = {
    "config": ("", text, "A YAML file, or a shipped config. Other parameters override it."),
    "out": ("", path, "The run folder. Empty means a new one under runs/."),
    "robot": (-1, whole(-1, MAX_ROBOTS - 1), "The (first) robot. -1 takes it from the namespace."),
    "count": (1, whole(1, MAX_ROBOTS), "How many robots this agent hosts."),
    "checkpoints": ("", path, "The folder for this agent's checkpoint. Empty means none."),
    "resume": (True, flag, "Start from the checkpoint, if there is one."),
    "stamped": ("", _maybe, "Send TwistStamped, not Twist. Empty keeps the fleet file's value."),
    "rehearsal": (False, flag, "The base is the simulated one. Launchers set it."),
    "real_time": (False, flag, "Keep to the wall clock and publish no /clock."),
    "only": ("", cells, "The robots to simulate. Empty means all."),
    "wait_for": ("", text, "Observers to wait for: monitor, recorder, both, or none."),
    "measured_iterations": (-1, whole(-1, 10**6), "Resume no later than here. -1 means anywhere."),
    "restarted": (False, flag, "This world replaces one that was killed. Launchers set it."),
}
_OF_ROS = ("use_sim_time", "start_type_description_service", "qos_overrides.")


def read_parameters(
    node: Node, own: tuple[str, ...], *, changeable: tuple[str, ...] = ()
) -> tuple[Settings, dict[str, Any]]:
    """Return the settings and the node's own values, and declare them all with descriptions.

    The node must declare its overrides automatically. They are read as text, so whatever type
    YAML guessed for one does not matter.
    """
    given = {}
    for name, parameter in node.get_parameters_by_prefix("").items():
        if not name.startswith(_OF_ROS):
            given[name.lower()] = plain_entry(parameter.value, f"parameter {name}")
            node.undeclare_parameter(name)
    check_keys(given, [*FIELDS, *OWN], "parameter")
    values = {
        name: OWN[name][1](name, given[name]) if name in given else OWN[name][0]
        for name in ("config", *own)
    }
    overrides = {name: entry for name, entry in given.items() if name in FIELDS}
    settings = resolve(with_fleet(read_config(values["config"]) | overrides))
    check_for_ros(settings)
    for name, value in (values | settings.as_dict()).items():
        descriptor = ParameterDescriptor(
            description=OWN[name][2] if name in OWN else FIELDS[name].metadata["about"],
            read_only=name not in changeable,
            dynamic_typing=name in changeable,
        )
        node.declare_parameter(name, flat(value), descriptor, ignore_override=True)
    return settings, values
