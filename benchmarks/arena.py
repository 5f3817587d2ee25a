"""Safety, learning and driving time on `arena`: ten seeds without ROS, and two of them on it."""

import numpy as np
from harness import Swarm, bags, processes, rows

from netmfg_ros import load_settings
from netmfg_ros.analysis.metrics import steps_to_settle
from netmfg_ros.simulation.clearance import Clearance
from netmfg_ros.simulation.dispatcher import Dispatcher
from netmfg_ros.simulation.swarm import Simulation


def headless(game, seed):
    simulation, table = Simulation(load_settings("arena", game=game, seed=seed)), []
    floor = simulation.wheels.floor
    clearance = Clearance(floor)
    for _ in range(simulation.settings.iterations):
        reward = simulation.iterate().summary.mean_reward
        steps = simulation.iteration * simulation.schedule.length
        table.append({"steps": steps, "mean_reward": reward, "seconds": floor.time})
    settled = steps_to_settle(table)
    minutes = next((row["seconds"] / 60 for row in table if row["steps"] == settled), np.nan)
    print(
        f"{game} seed {seed}: least distance {clearance.least_distance:.3f} m, "
        f"{Dispatcher.on(floor).mover.timeouts} timeouts, "
        f"0.9 from step {settled} after {minutes:.1f} min, "
        f"{floor.time / 60:.1f} min in all, final {reward:.3f}",
        flush=True,
    )
    return [row["mean_reward"] for row in table]


def on_ros(game, seed, rewards):
    with processes() as (scratch, _):
        swarm = Swarm(scratch / "run", config="arena", game=game, seed=seed)
        try:
            swarm.finish()
        finally:
            swarm.close()
        topics = bags.decode_all(swarm.out / "bag")
        seconds, positions = bags.true_positions(topics, 6)
        values = [v for _, report in topics["/diagnostics"] for v in report.status[0].values]
        timeouts = max(int(value.value) for value in values if value.key == "move_timeouts")
        same = [row["mean_reward"] for row in rows(swarm.out)] == rewards
        print(
            f"  on ROS: least distance {bags.least_distance(positions):.3f} m, "
            f"{timeouts} timeouts, {seconds[-1] / 60:.1f} min in all, "
            f"{'the same' if same else 'other'} rewards",
            flush=True,
        )


def main():
    for game in ("cluster", "target"):
        for seed in range(10):
            rewards = headless(game, seed)
            if seed < 2:
                on_ros(game, seed, rewards)


if __name__ == "__main__":
    main()
