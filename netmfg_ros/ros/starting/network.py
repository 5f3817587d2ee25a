"""Keeps a simulated swarm on this host, and apart from other runs on it."""

import os
import socket
import sys
from pathlib import Path

from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.settings.schema import Settings
from netmfg_ros.settings.shipped_files import shipped_file

PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_DOMAINS = 102
"""Higher domains use ports that Linux hands out to other programs."""


def _fast_dds_version() -> int:
    """Tell Jazzy's Fast DDS 2 from the later 3, whose library has another name."""
    prefixes = [sys.prefix, *os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)]
    old = any(Path(prefix, "lib", "libfastrtps.so").exists() for prefix in prefixes if prefix)
    return 2 if old or os.environ.get("ROS_DISTRO") == "jazzy" else 3


def profile_environment(name: str) -> dict[str, str]:
    """Point Fast DDS at a shipped profile. Versions 2 and 3 read different variables and tags."""
    version = _fast_dds_version()
    profile = str(shipped_file(f"dds/{name}_fastdds{version}.xml"))
    return dict.fromkeys(PROFILE_VARIABLES, "") | {PROFILE_VARIABLES[version - 2]: profile}


def loopback_environment() -> dict[str, str]:
    """Return the variables that keep DDS on this host.

    ROS's own LOCALHOST range finds only 32 processes and uses shared memory that a kill leaves
    behind, so Fast DDS gets a profile instead.
    """
    local = {"ROS_STATIC_PEERS": "", "ROS_DISCOVERY_SERVER": "", "ROS_LOCALHOST_ONLY": ""}
    if "fastrtps" not in (os.environ.get("RMW_IMPLEMENTATION") or "fastrtps"):
        return local | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    profile = profile_environment("loopback")
    return local | profile | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT"}


def usual_domain() -> int:
    written = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not written.isdecimal() or int(written) > 232:
        raise InputError(f"ROS_DOMAIN_ID must be a number from 0 to 232, not '{written}'")
    return int(written)


def _claim(domain: int) -> bool:
    """Say whether a domain was free. The claim is a socket name, so it ends with this process."""
    if sys.platform != "linux":
        return True
    with socket.socket(socket.AF_UNIX) as claim:
        try:
            claim.bind(f"\0netmfg_ros-domain-{domain}")
        except OSError:
            return False
        claim.detach()  # keeps it open
    return True


def claim_domain(*, avoid_usual: bool = False) -> int:
    """Return the environment's domain or, if another run has it, the next free one."""
    first = usual_domain()
    others = [(first + step) % _DOMAINS for step in range(1, _DOMAINS)]
    for domain in others if avoid_usual else [first, *others]:
        if _claim(domain):
            return domain
    raise RunError("every ROS domain on this host is taken by another netmfg run")


def simulation_environment(settings: Settings) -> dict[str, str]:
    """Return the variables for a simulated swarm's nodes.

    Simulated wheels use the topics of real robots, which they must never command. So they stay on
    this host, and a user's own fleet also out of the domain that its real nodes would be in.
    """
    if settings.network == "local":
        domain = claim_domain(avoid_usual=settings.fleet not in ("", "arena"))
        return loopback_environment() | {"ROS_DOMAIN_ID": str(domain)}
    if settings.fleet:
        raise InputError("network: open would let this simulation drive the fleet's real robots")
    return {"ROS_DOMAIN_ID": str(usual_domain())}


def deployment_environment() -> dict[str, str]:
    """Return a real fleet's variables, and keep this host's simulations out of its domain."""
    _claim(usual_domain())
    return radio_environment()


def radio_environment() -> dict[str, str]:
    """Return the profile for a lossy network, unless the user has chosen one of their own."""
    chosen = any(os.environ.get(name) for name in PROFILE_VARIABLES)
    return {} if chosen else profile_environment("radio")
