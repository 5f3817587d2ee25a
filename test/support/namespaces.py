"""Hosts in network namespaces, on a bridge that reaches nothing else. Needs root."""

import os
import shutil
import subprocess

from netmfg_ros.ros.starting.middleware import (
    loopback_environment,
    profile_environment,
    sized_profile,
)


def unavailable():
    """Return why namespaces cannot be used here, or nothing."""
    if os.geteuid() != 0:
        return "needs root, to make network namespaces"
    if not (shutil.which("ip") and shutil.which("nft")):
        return "needs iproute2 and nftables"
    probe = subprocess.run(["unshare", "--net", "nft", "list", "ruleset"], capture_output=True)
    return "this system does not allow network namespaces" if probe.returncode else ""


def _ip(words):
    subprocess.run(["ip", *words.split()], check=True)


class Hosts:
    """Use as a context manager. Host i has the address 10.77.0.(i + 1)."""

    def __init__(self, count):
        self.switch = f"netmfg{os.getpid()}"
        self.names = [f"{self.switch}h{host}" for host in range(count)]
        # Undoes what keeps every other test on loopback. Use it only for commands `on` a host.
        self.environment = (
            dict.fromkeys(loopback_environment().keys() - {"RMW_IMPLEMENTATION"}, "")
            | profile_environment("radio")
            | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET"}
        )

    def __enter__(self):
        try:
            _ip(f"netns add {self.switch}")
            _ip(f"-n {self.switch} link add br0 up type bridge mcast_snooping 0")
            for host, name in enumerate(self.names):
                _ip(f"netns add {name}")
                _ip(f"-n {self.switch} link add v{host} type veth peer name eth0 netns {name}")
                _ip(f"-n {self.switch} link set v{host} master br0 up")
                _ip(f"-n {name} addr add 10.77.0.{host + 1}/24 dev eth0")
                _ip(f"-n {name} link set eth0 up")
                _ip(f"-n {name} link set lo up")
                _ip(f"-n {name} route add 224.0.0.0/4 dev eth0")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for name in (*self.names, self.switch):
            subprocess.run(["ip", "netns", "del", name], capture_output=True)

    def sized_environment(self, processes, folder):
        """Return the variables that the launch files would give to a swarm of that size."""
        return sized_profile(self.environment, processes, folder / "radio_fastdds.xml")

    def on(self, host, command):
        return ["ip", "netns", "exec", self.names[host], *command]

    def fragments_sent(self):
        """Count the IP fragments that the hosts have made of datagrams too large for a packet."""
        count = 0
        for host in range(len(self.names)):
            table = subprocess.check_output(self.on(host, ["grep", "^Ip:", "/proc/net/snmp"]))
            names, values = map(bytes.split, table.splitlines())
            count += int(values[names.index(b"FragCreates")])
        return count

    def _filter(self, host, rule):
        # Before reassembly, so that each fragment of a datagram can be lost, as on a radio.
        chain = f"chain in {{ type filter hook prerouting priority -450; {rule}\n }}"
        script = f"flush ruleset\ntable ip radio {{ {chain}\n }}\n"
        subprocess.run(self.on(host, ["nft", "-f", "-"]), input=script, text=True, check=True)

    def lose(self, percent):
        """Drop this share of the packets that reach each host. 0 also heals a partition."""
        for host in range(len(self.names)):
            rule = f'iifname "eth0" numgen random mod 100 < {percent} drop' if percent else ""
            self._filter(host, rule)

    def drop_answers_to_the_first_participant(self, host):
        """Close the port on which RTPS has it hear unicast discovery."""
        port = 7410 + 250 * int(os.environ["ROS_DOMAIN_ID"])
        self._filter(host, f"udp dport {port} drop")

    def partition(self, side):
        """Cut the hosts in `side` off from the rest."""
        for host in range(len(self.names)):
            others = [h for h in range(len(self.names)) if (h in side) != (host in side)]
            self._filter(
                host, f"ip saddr {{ {', '.join(f'10.77.0.{h + 1}' for h in others)} }} drop"
            )
