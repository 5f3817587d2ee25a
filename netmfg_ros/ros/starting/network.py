"""Keeps a simulated swarm on this host, and apart from other runs on it."""

import atexit
import os
import re
import shutil
import socket
import sys
import tempfile
from pathlib import Path

from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.protocol.radio.announcements import deployed_processes
from netmfg_ros.ros.starting.middleware import (
    loopback_environment,
    radio_environment,
    sized_profile,
)
from netmfg_ros.settings.schema import Settings

_DOMAINS = 102
"""Higher domains use ports that Linux hands out to other programs."""


def usual_domain() -> int:
    written = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not written.isdecimal() or int(written) > 232:
        raise InputError(f"ROS_DOMAIN_ID must be a number from 0 to 232, not '{written}'")
    return int(written)


def _claim(domain: int, kind: str = "domain") -> bool:
    """Say whether a domain was free. The claim is a socket name, so it ends with this process."""
    if sys.platform != "linux":
        return True
    with socket.socket(socket.AF_UNIX) as claim:
        try:
            claim.bind(f"\0netmfg_ros-{kind}-{domain}")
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


def simulated_domains() -> list[int]:
    """Return the domains in which simulations run on this host's loopback."""
    try:
        sockets = Path("/proc/net/unix").read_bytes()
    except OSError:
        return []
    return sorted(map(int, re.findall(rb" @netmfg_ros-simulation-([0-9]+)$", sockets, re.M)))


def simulation_environment(settings: Settings) -> dict[str, str]:
    """Return the variables for a simulated swarm's nodes.

    Simulated wheels use the topics of real robots, which they must never command. So they stay on
    this host, and a user's own fleet also out of the domain that its real nodes would be in.
    """
    if settings.network == "local":
        domain = claim_domain(avoid_usual=settings.fleet not in ("", "arena"))
        _claim(domain, "simulation")
        return loopback_environment() | {"ROS_DOMAIN_ID": str(domain)}
    if settings.fleet:
        raise InputError("network: open would let this simulation drive the fleet's real robots")
    return {"ROS_DOMAIN_ID": str(usual_domain())}


def deployment_environment(settings: Settings) -> dict[str, str]:
    """Return a real fleet's variables, and keep this host's simulations out of its domain."""
    _claim(usual_domain())
    folder = tempfile.mkdtemp(prefix="netmfg-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    copy = Path(folder, "radio_fastdds.xml")
    return sized_profile(radio_environment(), deployed_processes(settings), copy)
