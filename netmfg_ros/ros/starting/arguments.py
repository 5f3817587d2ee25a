"""The launch files' arguments. This does not import `launch`, so it can be read anywhere."""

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
_SETTINGS: Arguments = {
    name: ("", f"{field.metadata['about']} Empty keeps the config's value.")
    for name, field in FIELDS.items()
}


def _with_common(config: str, own: Arguments) -> Arguments:
    return {
        "config": ("", f"A YAML file or a shipped config. Empty means {config}."),
        "namespace": ("", "The namespace of the whole swarm."),
        **own,
        **_SETTINGS,
    }


SWARM = _with_common("demo", _FOLDER)
WORLD = _with_common("the fleet file", _FOLDER | _CLOCK)
ROBOT = _with_common("the fleet file", _ROBOT | _CLOCK)
