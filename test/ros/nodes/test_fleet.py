"""Whole fleets on simulated bases."""

import os

import numpy as np
from geometry_msgs.msg import Twist
from support.bags import decode_all, least_distance, true_positions
from support.fleets import write_fleet
from support.probe import Probe
from support.processes import Swarm
from support.runs import netmfg, rows, sets


def test_the_arena_learns_without_a_collision(tmp_path):
    out = tmp_path / "run"
    netmfg("swarm", "arena", *sets(iterations=5, sample_steps=8, evaluation_steps=3), "--out", out)
    assert rows(out)[-1]["mean_reward"] > rows(out)[0]["mean_reward"] + 0.3
    topics = decode_all(out / "bag")
    seconds, positions = true_positions(topics, 6)
    np.testing.assert_allclose(np.diff(seconds), 0.1, atol=1e-9)
    assert least_distance(positions) >= 0.2
    assert positions.min() > 0 and positions.max() < 2.7
    # The bag's own times are simulated too, and the world's cells are where robots really were.
    for logged, state in topics["/world/state"]:
        assert logged <= seconds[-1]
        centres = (np.stack(np.divmod(state.data[11::4], 3)[::-1], axis=1) + 0.5) * 0.9
        recent = positions[abs(seconds - logged) <= 30]
        assert (abs(recent - centres).max(axis=2).min(axis=0) <= 0.45).all()
    for source in (out, out / "bag"):
        netmfg("report", source, "--out", tmp_path / "page.html")
        page = (tmp_path / "page.html").read_text()
        assert "Driven paths" in page and "0 contacts, " in page


def test_a_stop_holds_the_fleet_and_outlives_the_world(tmp_path, own):
    fleet = write_fleet(
        tmp_path, settings={"iterations": 1000, "start_paused": True}, simulation={"speed": 1.5}
    )
    swarm = own(Swarm(tmp_path / "run", config=fleet))
    assert swarm.domain != int(os.environ["ROS_DOMAIN_ID"])  # never beside the real robots
    environment = os.environ | {"ROS_DOMAIN_ID": str(swarm.domain)}
    probe = own(Probe(swarm.domain))
    statuses, health = probe.statuses(), probe.diagnostics()
    commands = [probe.collect(Twist, f"/tb3_{robot}/cmd_vel", depth=5) for robot in range(2)]
    probe.until(lambda: statuses and statuses[-1].phase == "paused", "the world")
    assert "The fleet is ready" in netmfg("doctor", fleet, "--wait", 60, env=environment).stdout
    other = netmfg("doctor", fleet, "--set", "radius=0.5", "--wait", 5, env=environment, expect=1)
    assert "world: its settings differ from this file's: radius is 1.0, not 0.5" in other.stdout

    def both_drive():
        for seen in commands:
            seen.clear()
        probe.until(lambda: all(any(c != Twist() for c in seen) for seen in commands), "motion")

    def both_hold():
        stops = ("/robot_0/driver", "/robot_1/driver", "/world")
        health.clear()
        probe.until(
            lambda: all(health.get(n, {}).get("message") == "emergency stop" for n in stops),
            lambda: health,
        )
        for seen in commands:
            seen.clear()
        # The probe's queue may still hold 5 commands from before the stop.
        probe.until(lambda: min(map(len, commands)) > 35, "more commands")
        assert all(command == Twist() for seen in commands for command in seen[5:])

    netmfg("world", "resume", env=environment)
    both_drive()
    netmfg("world", "stop", env=environment)
    both_hold()
    session = statuses[-1].session
    swarm.node("world").kill()
    probe.until(lambda: statuses[-1].session != session and statuses[-1].run, "a new world")
    netmfg("world", "resume", env=environment)
    both_hold()
    netmfg("world", "release", env=environment)
    both_drive()


def test_a_rehearsal_may_not_reach_the_real_robots(tmp_path):
    for fleet in (write_fleet(tmp_path), "arena"):
        assert "real robots" in netmfg("swarm", fleet, "--set", "network=open", expect=2).stderr
