"""What the commands that take CONFIG share."""

from argparse import Namespace

from netmfg_ros.analysis.run_folder import RunFolder
from netmfg_ros.learning.preflight import preflight
from netmfg_ros.settings.load import assignments, read_config, resolve
from netmfg_ros.settings.schema import Settings


def settings_of(arguments: Namespace) -> Settings:
    settings = resolve(read_config(arguments.config) | assignments(arguments.set))
    preflight(settings)
    return settings


def folder_of(arguments: Namespace, settings: Settings) -> RunFolder:
    return RunFolder.claim(
        arguments.out, settings, overwrite=arguments.overwrite, resume=arguments.resume
    )


def closing_line(folder: RunFolder) -> str:
    rows = folder.rows()
    if not rows:
        return f"No iteration was measured. The run is in {folder.path}"
    return (
        f"mean_reward {rows[-1]['mean_reward']:.3f} after {rows[-1]['steps']} steps. "
        f"The run is in {folder.path}"
    )
