"""CPU time of one `paper` iteration, metrics included, beside its baselines."""

import time

import numba
import numpy as np
import plain_paper

from netmfg_ros import load_settings
from netmfg_ros.analysis.metrics import measure
from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.simulation.swarm import Simulation

SAMPLES, PASSES = 500, 100


@numba.njit
def fused_replay(pairs, rewards, q):
    """Only replay, in the quickest plain way that we know: deal a transition and use it at once.

    The sizes are constants for the compiler. `pairs` is uint16 [robot, step], `rewards` is
    [robot, transition] and `q` [robot, pair].
    """
    for robot in range(len(q)):
        table, visited, paid = q[robot], pairs[robot], rewards[robot]
        deck, word = np.arange(SAMPLES).astype(np.uint16), np.uint64(robot)
        for _ in range(PASSES):
            for left in range(SAMPLES, 0, -1):
                word = word * np.uint64(0xD1342543DE82EF95) + np.uint64(1)
                dealt, top = (
                    (word >> np.uint64(32)) * np.uint64(left) >> np.uint64(32),
                    np.uint64(left - 1),
                )
                step = deck[dealt]
                deck[dealt], deck[top] = deck[top], step
                here, ahead = visited[step], visited[np.uint64(step) + np.uint64(1)]
                table[here] = 0.9 * table[here] + 0.1 * (paid[step] + 0.9 * table[ahead])


def cpu(job, *arguments):
    start = time.process_time()
    result = job(*arguments)
    return time.process_time() - start, result


def main():
    use_one_thread()
    settings = load_settings("paper")
    simulation, seen = Simulation(settings), []
    ours, compiled = [], []

    def iterate():
        return measure(simulation.iterate(seen.append), simulation.tasks, settings)

    for number in range(settings.iterations):
        seen.clear()
        seconds, row = cpu(iterate)
        pairs = (seen[0].cells * 5 + seen[0].actions).T
        paid, q = seen[0].rewards[:-1].T.copy(), np.full((settings.robots, 320), 10.0)
        loop = cpu(fused_replay, pairs.astype(np.uint16, order="C"), paid, q)[0]
        if number:  # the first holds the compiling
            ours.append(seconds)
            compiled.append(loop)
        else:
            first_return = row["average_return"]
    mean = np.mean(ours)
    print(f"netmfg_ros: {mean * 1e3:.1f} ms per iteration (first return {first_return:.2f})")
    print(
        f"compiled replay loop: {np.mean(compiled) * 1e3:.1f} ms, "
        f"{np.mean(compiled) / 12.5e-3:.1f} ns per update. "
        f"Ours takes {mean / np.mean(compiled):.2f} times its CPU"
    )
    for replay in (plain_paper.replay_in_turn, plain_paper.replay_together):
        seconds, row = cpu(plain_paper.iteration, replay)
        print(
            f"NumPy + SLSQP, {replay.__name__}: {seconds:.1f} s "
            f"(first return {row['average_return']:.2f}). "
            f"Ours takes {seconds / mean:.0f} times less"
        )


if __name__ == "__main__":
    main()
