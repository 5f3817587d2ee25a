"""The launch files' arguments. This does not import `launch`, so it can be read anywhere."""

from netmfg_ros.settings.load import load_settings
from netmfg_ros.settings.schema import FIELDS

Arguments = dict[str, tuple[str, str]]
"""Each launch argument's default and description."""

_FOLDER: Arguments = {
    "out": ("", "The run folder. Empty means a new one under runs/."),
    "overwrite": ("false", "Replace the run that 'out' holds."),
    "resume": ("false", "Go on with the run that 'out' holds."),
}
_ROBOT: Arguments = {
    "robot": ("", "This robot's number: its place in the fleet file, from 0."),
    "checkpoints": ("~/.ros/netmfg", "The folder in which the agent keeps what it has learnt."),
    "resume": ("false", "Start from this robot's checkpoint, as after a crash or a new battery."),
}
_CLOCK: Arguments = {
    "use_sim_time": ("false", "Follow /clock, when a simulator stands in for the robots.")
}
_COMMON = (
    "fleet", "robot", "game", "shape", "robots", "radius", "iterations", "seed", "tick_rate",
    "start_paused", "out", "overwrite", "resume", "namespace",
)  # fmt: skip


def _declared(own: Arguments, settings: dict[str, object], common: tuple[str, ...]) -> Arguments:
    """Return all arguments, the `common` ones first. A setting's default is only for show."""
    known = {"namespace": ("", "The namespace of the whole swarm, within any pushed one.")} | own
    for name, value in settings.items():
        shown = str(value).lower() if isinstance(value, bool) else str(value)
        known[name] = shown, FIELDS[name].metadata["about"]
    return {name: known[name] for name in (*common, *known) if name in known}


def _config(default: str) -> Arguments:
    return {"config": (default, "A YAML file or a shipped config. It sets the other defaults.")}


_DEPLOYED = load_settings("fast", start_timeout=0).as_dict()
_DEPLOYED |= dict.fromkeys(("robots", "grid_width", "grid_height"), "as in the fleet file")

SWARM = _declared(
    _config("demo") | _FOLDER, load_settings("demo").as_dict(), ("config", *_COMMON[2:])
)
WORLD = _declared(_config("") | _FOLDER | _CLOCK, _DEPLOYED, _COMMON)
ROBOT = _declared(_config("") | _ROBOT | _CLOCK, _DEPLOYED, _COMMON)
