"""ROS parameters: every setting, plus those that tell one node its place."""

from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from netmfg_ros.settings.consistency import check_for_ros
from netmfg_ros.settings.document import plain_entry
from netmfg_ros.settings.load import read_config, resolve, with_fleet
from netmfg_ros.settings.node_parameters import OF_ROS, OWN
from netmfg_ros.settings.parameter_files import without_foreign
from netmfg_ros.settings.schema import FIELDS, Settings
from netmfg_ros.settings.tasks import flat
from netmfg_ros.settings.values import flag


def read_parameters(
    node: Node, own: tuple[str, ...], *, changeable: tuple[str, ...] = ()
) -> tuple[Settings, dict[str, Any]]:
    """Return the settings and the node's own values, and declare them all with descriptions.

    The node must declare its overrides automatically. They are read as text, so whatever type
    YAML guessed for one does not matter.
    """
    given = {}
    for name, parameter in node.get_parameters_by_prefix("").items():
        if not name.startswith(OF_ROS):
            given[name.lower()] = plain_entry(parameter.value, f"parameter {name}")
            node.undeclare_parameter(name)
    if not ("included" in given and flag("included", given["included"])):
        given = without_foreign(given, "parameter")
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
