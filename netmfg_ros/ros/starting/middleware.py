"""The variables that configure ROS's middleware: for this host alone, or for a radio."""

import os
import re
import sys
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import write_text
from netmfg_ros.protocol.radio.announcements import announcement_period
from netmfg_ros.settings.shipped_files import shipped_file
from netmfg_ros.storage.run_folder import LOOPBACK_PROFILE

PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_FAST_DDS, _CYCLONE = "rmw_fastrtps_cpp", "rmw_cyclonedds_cpp"
_PEER_VARIABLES = (
    "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS2_EASY_MODE", "FASTDDS_ENVIRONMENT_FILE",
    "ROS_LOCALHOST_ONLY",
)  # fmt: skip
"""Each can add peers or transports to those of a profile."""
_SPARE_PORTS = 12
"""For tools that were started before a simulation, in its domain."""
_LONGEST_LOOPBACK_PERIOD, _SHORTEST_LEASE = 8, 20


def _installed(library: str) -> bool:
    prefixes = [sys.prefix, *os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)]
    return any(Path(prefix, "lib", f"lib{library}.so").exists() for prefix in prefixes if prefix)


def _middleware() -> str:
    """Return the middleware that ROS would load."""
    found = (name for name in (_FAST_DDS, _CYCLONE, "rmw_zenoh_cpp") if _installed(name))
    return os.environ.get("RMW_IMPLEMENTATION") or next(found, _FAST_DDS)


def _fast_dds_version() -> int:
    """Tell Fast DDS 2 from the later 3, whose library has another name."""
    old = _installed("fastrtps") or os.environ.get("ROS_DISTRO") in ("humble", "iron", "jazzy")
    return 2 if old else 3


def profile_environment(name: str) -> dict[str, str]:
    """Point Fast DDS at a shipped profile. Versions 2 and 3 read different variables and tags."""
    version = _fast_dds_version()
    profile = str(shipped_file(f"dds/{name}_fastdds{version}.xml"))
    return dict.fromkeys(PROFILE_VARIABLES, "") | {PROFILE_VARIABLES[version - 2]: profile}


def loopback_environment() -> dict[str, str]:
    """Return the variables that keep nodes on this host, or refuse a middleware that cannot.

    ROS's own LOCALHOST range finds only 32 processes, keeps the peers of a user's profile, and
    uses shared memory that a kill leaves behind. So each DDS gets a profile instead.
    """
    chosen = _middleware()
    local = dict.fromkeys(_PEER_VARIABLES, "") | {
        "RMW_IMPLEMENTATION": chosen,
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
    }
    if chosen == _CYCLONE:  # its text, since a comma in a path would split the variable
        profile = shipped_file("dds/loopback_cyclonedds.xml").read_text()
        return local | {"CYCLONEDDS_URI": profile[profile.index("<CycloneDDS") :].strip()}
    if not chosen.startswith("rmw_fastrtps"):
        raise InputError(
            f"a simulation cannot be kept on this host under {chosen}, so it could reach real "
            f"robots. Run it with RMW_IMPLEMENTATION={_FAST_DDS} or {_CYCLONE}. If it has no "
            "fleet and no real swarm is on the network, you can set network to open instead."
        )
    if os.environ.get("ROS_DISTRO") == "humble":  # it holds even if the profile is not understood
        local["ROS_LOCALHOST_ONLY"] = "1"
    return local | profile_environment("loopback") | {"SKIP_DEFAULT_XML_FILE": "1"}


def sized_profile(environment: dict[str, str], processes: int, copy: Path) -> dict[str, str]:
    """Return the variables for a `copy` of a shipped profile that fits so many processes.

    On loopback, Fast DDS announces each node to every port in the profile, in use or not. And a
    newcomer there often misses its answers, so a long period would hold up the start.
    """
    if not (used := [name for name in PROFILE_VARIABLES if environment.get(name)]):
        return environment
    text, period = Path(environment[used[0]]).read_text(), announcement_period(processes)
    numbers = {}
    if ports := re.search(r"<maxInitialPeersRange>([0-9]+)", text):
        numbers["<maxInitialPeersRange>"] = min(processes + _SPARE_PORTS, int(ports[1]))
        period = min(period, _LONGEST_LOOPBACK_PERIOD)
    numbers["<leaseAnnouncement><sec>"] = period
    numbers["<leaseDuration><sec>"] = max(3 * period, _SHORTEST_LEASE)
    for tag, number in numbers.items():
        text = re.sub(rf"(?<={tag})[0-9]+", str(number), text)
    write_text(copy, text)
    return environment | dict.fromkeys(used, str(copy.resolve()))


def is_on_loopback() -> bool:
    """Say whether this process has the variables that keep a simulation on this host."""
    try:
        wanted = loopback_environment()
    except InputError:
        return False
    return all(_matches(name, value) for name, value in wanted.items())


def _matches(variable: str, wanted: str) -> bool:
    value = os.environ.get(variable, "")
    is_copy = variable in PROFILE_VARIABLES and Path(value).name == LOOPBACK_PROFILE
    return value == wanted or bool(wanted and is_copy)


def radio_environment() -> dict[str, str]:
    """Return the profile for a lossy network, unless the user has chosen one of their own."""
    chosen = any(os.environ.get(name) for name in PROFILE_VARIABLES)
    return {} if chosen else profile_environment("radio")
