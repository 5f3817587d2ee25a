"""CPU time of one `paper` iteration, metrics included, beside its baselines."""

import time

import numba
import numpy as np
import plain_paper

from netmfg_ros import load_settings
from netmfg_ros.analysis.metrics import measure
from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.simulation.swarm import Simulation


@numba.njit
def plain_replay(pairs, rewards, next_pairs):
    """Only shuffle and replay, a robot at a time, with a cheap generator (xorshift)."""
    robots, samples = pairs.shape
    q, state = np.full((robots, 320), 10.0), np.uint64(88172645463325252)
    for robot in range(robots):
        table, order = q[robot], np.arange(samples)
        for _ in range(100):
            for i in range(samples - 1, 0, -1):
                state ^= state << np.uint64(13)
                state ^= state >> np.uint64(7)
                state ^= state << np.uint64(17)
                j = (state >> np.uint64(32)) * np.uint64(i + 1) >> np.uint64(32)
                order[i], order[j] = order[j], order[i]
            for m in order:
                pair = pairs[robot, m]
                table[pair] -= 0.1 * (
                    table[pair] - rewards[robot, m] - 0.9 * table[next_pairs[robot, m]]
                )
    return q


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
        return measure(simulation.iterate(seen.append), simulation.rules, settings)

    for number in range(settings.iterations):
        seen.clear()
        seconds, row = cpu(iterate)
        pairs = (seen[0].cells * 5 + seen[0].actions).T
        buffers = (pairs[:, :-1].copy(), seen[0].rewards[:-1].T.copy(), pairs[:, 1:].copy())
        loop = cpu(plain_replay, *buffers)[0]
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
        f"Ours takes {mean / np.mean(compiled):.2f} times its CPU (target: at most 1.25)"
    )
    for replay in (plain_paper.replay_in_turn, plain_paper.replay_together):
        seconds, row = cpu(plain_paper.iteration, replay)
        print(
            f"NumPy + SLSQP, {replay.__name__}: {seconds:.1f} s "
            f"(first return {row['average_return']:.2f}). "
            f"Ours takes {seconds / mean:.0f} times less (target: 2000)"
        )


if __name__ == "__main__":
    main()
