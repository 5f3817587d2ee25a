"""The tables of docs/no_base_station.md. Name parts to run only those: grid, wheels, size.

The part `faults` runs real nodes in network namespaces, and needs root.
"""

import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from netmfg_ros import load_settings
from netmfg_ros.analysis.metrics import measure, steps_to_place, steps_to_settle
from netmfg_ros.simulation.headless import simulation_of

SEEDS = range(10)
GAMES = {
    "cluster": {"game": "cluster"},
    "target": {"game": "target"},
    "ring": {"shape": "ring"},
    "disperse": {"game": "disperse"},
}
MODES = {
    "base station": {},
    "none": {"base_station": False},
    "none, 30 % lost, speeds 1 to 3": {
        "base_station": False,
        "message_loss": 0.3,
        "speed_spread": 3,
    },
}
FLEET = "arena: {width: 3, height: 3, cell_size: 1.4}\nsettings: {robots: 12, iterations: %d}\n"
HELD = "simulation: {faults: [{kind: stuck, robot: 0, at: 20}]}\n"


def grid_run(game, mode, seed):
    settings = load_settings(radius=0.3, iterations=20, seed=seed, **GAMES[game], **MODES[mode])
    swarm = simulation_of(settings)
    rows = [measure(swarm.iterate(), swarm.tasks, settings) for _ in range(settings.iterations)]
    metrics = {name: [row[name] for row in rows] for name in rows[0]}
    steps = (steps_to_settle if game in ("cluster", "target") else steps_to_place)(rows)
    names = ("mean_reward", "misplaced_share", "estimate_error")
    return *(np.mean(metrics.get(name, [np.nan])[-3:]) for name in names), steps or np.inf


def grid():
    print("| Game | Base station | Mean reward | Misplaced | Estimate error | Steps |")
    print("| --- " * 6 + "|")
    for game in GAMES:
        for mode in MODES:
            runs = POOL.map(grid_run, [game] * len(SEEDS), [mode] * len(SEEDS), SEEDS)
            *finals, steps = np.median(list(runs), axis=0)
            figures = " | ".join("" if np.isnan(each) else f"{each:.3f}" for each in finals)
            print(f"| `{game}` | {mode} | {figures} | {steps:.0f} |", flush=True)


def fleet(text, **settings):
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "lab.yaml").write_text(text)
        return simulation_of(load_settings(Path(scratch, "lab.yaml"), **settings))


def seconds_to_learn(base_station, seed):
    """Return when the first of two iterations in a row with a reward of 0.9 ended, and contacts."""
    swarm, ends = fleet(FLEET % 20, base_station=base_station, seed=seed), []
    while len(ends) < 2 and swarm.iteration < 20:
        learnt = swarm.iterate().summary.mean_reward >= 0.9
        ends = [*ends, swarm.wheels.floor.time] if learnt else []
    contacts = sum(each.kind == "contact" for each in swarm.wheels.floor.bus.incidents)
    return ends[0] if len(ends) == 2 else np.inf, contacts


def steps_of_the_others(held, seed):
    """Return the steps that robots 1 to 11 have taken after five minutes."""
    swarm = fleet(FLEET % 100 + HELD * held, base_station=False, seed=seed)
    counts = [(0.0, 0)]
    while counts[-1][0] < 300:
        swarm.iterate()
        counts.append((swarm.now, sum(peer.tick for peer in swarm.peers[1:])))
    return np.interp(300, *zip(*counts, strict=True))


def wheels():
    led, own = (np.array(list(POOL.map(seconds_to_learn, [b] * 10, SEEDS))) for b in (True, False))
    print(
        f"12 robots gather in {np.median(own[:, 0]):.0f} s with no base station, and "
        f"{np.median(led[:, 0]):.0f} s with one. Contacts: {own[:, 1].sum():.0f} and "
        f"{led[:, 1].sum():.0f}.",
        flush=True,
    )
    free, held = (np.array(list(POOL.map(steps_of_the_others, [h] * 10, SEEDS))) for h in (0, 1))
    print(f"With one held in place, the others take {np.median(held / free):.2f} of their steps.")


def size():
    for robots in (8, 250, 2500):
        settings = load_settings(robots=robots, radius=0.3, iterations=2, base_station=False)
        swarm, began = simulation_of(settings), time.process_time()
        for _ in range(settings.iterations):
            measure(swarm.iterate(), swarm.tasks, settings)
        seconds = (time.process_time() - began) / settings.iterations
        print(f"{robots} robots: {seconds:.1f} CPU seconds per iteration")


def heal_and_kill(seed, scratch, hosts, own):
    from support.peers import Peers, settled
    from support.runs import wait_for

    hosts.partition({0, 1})
    swarm = Peers(own, hosts, scratch, (0, 0, 15, 15), start_timeout=3, seed=seed)
    west, east = swarm.ear(0), swarm.ear(2)
    wait_for(lambda: west()[-1][1] > 84 and settled(west) and settled(east), "each half")
    healed = west()[-1][1]
    hosts.lose(0)
    wait_for(lambda: settled(west) & settled(east), "one target")
    agreed = (west()[-1][1] - 20 - healed) / 42
    laptop = swarm.watch(scratch / "run")
    laptop.until_printed("iteration")
    began = len(west())
    for victim in (*laptop.children(), laptop.handle, swarm.agents[1].handle):
        victim.kill()
        now = len(west())
        wait_for(lambda now=now: len(west()) > now + 30, "more steps")
    times, ticks = np.array(west()[began:]).T[:2]
    return agreed, np.diff(times[np.diff(ticks, prepend=0) > 0]).max()


def on_hosts(seed):
    from harness import namespaces, processes

    with processes() as (scratch, _), namespaces.Hosts(5) as hosts, ExitStack() as stack:
        return heal_and_kill(seed, scratch, hosts, lambda each: stack.enter_context(closing(each)))


def faults():
    agreed, pauses = np.transpose([on_hosts(seed) for seed in SEEDS])  # in turn, as it is timed
    print(
        f"Halves on different targets agree {np.median(agreed):.1f} iterations after a partition "
        f"heals, at most {agreed.max():.1f}. The longest time "
        f"between steps, as processes are killed, is {pauses.max():.2f} s."
    )


if __name__ == "__main__":
    with ProcessPoolExecutor() as POOL:
        for part in sys.argv[1:] or ["grid", "wheels", "size"]:
            globals()[part]()
