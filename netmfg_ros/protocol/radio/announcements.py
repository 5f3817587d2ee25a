"""How often a DDS participant announces itself.

Fast DDS answers a newcomer once. If that packet is lost, or comes before the newcomer listens, it
finds the other only by its next announcement. So these should be frequent. But each goes to every
participant, so the period grows with the square of their number, as far as can be waited for.
"""

from netmfg_ros.protocol.radio.traffic import Traffic
from netmfg_ros.settings.schema import Settings

_ANNOUNCEMENT = Traffic(586, 1)
_BYTES_PER_SECOND = 35_000
_LONGEST_PERIOD = 20
_ON_THE_LAPTOP = 3


def deployed_processes(settings: Settings) -> int:
    """A robot on wheels has a driver and a watchdog beside its agent."""
    return (3 if settings.fleet else 1) * settings.robots + _ON_THE_LAPTOP


def announcement_period(processes: int) -> int:
    """Return whole seconds."""
    needed = round(_ANNOUNCEMENT.bytes * processes**2 / _BYTES_PER_SECOND)
    return min(max(needed, 1), _LONGEST_PERIOD)


def announcement_traffic(settings: Settings) -> Traffic:
    """Return one second. Each goes to every process by unicast, and to every host by multicast."""
    processes, hosts = deployed_processes(settings), settings.robots + 1
    return _ANNOUNCEMENT * (processes * (processes + hosts) / announcement_period(processes))
