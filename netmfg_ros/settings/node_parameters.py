"""The parameters that tell one node its place, beside the settings."""

from typing import Any

from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.schema import MAX_ROBOTS
from netmfg_ros.settings.values import Reader, cells, flag, path, text, whole

NODES = ("agent", "bases", "driver", "monitor", "recorder", "scribe", "watchdog", "world")
OF_ROS = ("use_sim_time", "start_type_description_service", "qos_overrides")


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
    "included": (False, flag, "Unknown parameters are for other nodes. Launchers set it."),
    "restarted": (False, flag, "This world replaces one that was killed. Launchers set it."),
}
