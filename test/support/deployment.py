"""A base station and three robots, each in a network namespace, with real-time simulated bases."""

import numpy as np

from support.bags import decode_all, least_distance, true_positions
from support.fleets import write_fleet
from support.processes import Running, node_command
from support.runs import rows

QUICK = {"max_speed": 0.8, "max_acceleration": 4, "max_turn_rate": 6, "max_turn_acceleration": 30}


def deploy(own, hosts, folder, *, world, robot):
    """Run a fleet to its end. `world` and `robot` give the commands that a host runs."""
    settings = {"iterations": 7, "sample_steps": 8, "evaluation_steps": 3}
    fleet = write_fleet(folder, robots=3, settings=settings, defaults=QUICK | {"stamped": True})
    started = []

    def on(host, commands):
        for command in commands:
            log = folder / f"{len(started)}.log"
            started.append(own(Running(hosts.on(host, command), log, **hosts.environment)))

    for number in range(3):
        on(number + 1, [node_command("bases", config=fleet, real_time=True, only=number)])
    # One robot comes before the base station, and two after it.
    on(3, robot(fleet, 2))
    on(0, world(fleet, folder / "run"))
    on(1, robot(fleet, 0))
    on(2, robot(fleet, 1))
    watchdogs = [process for process in started if "watchdog" in process.handle.args]
    for process in started[3:]:
        if process not in watchdogs:
            process.finish()
    for process in watchdogs:
        process.handle.terminate()
        process.finish()

    table = rows(folder / "run")
    assert [row["robots"] for row in table] == [3] * 7
    assert max(row["mean_reward"] for row in table[-3:]) >= 0.9
    topics = decode_all(folder / "run/bag")
    tracks = [
        true_positions({"/robot_0/ground_truth": topics[f"/robot_{n}/ground_truth"]}, 1)
        for n in range(3)
    ]
    moments = np.arange(max(t[0] for t, _ in tracks), min(t[-1] for t, _ in tracks), 0.05)
    together = [[np.interp(moments, t, xy[:, 0, axis]) for axis in (0, 1)] for t, xy in tracks]
    assert least_distance(np.transpose(together, (2, 0, 1))) >= 0.2
