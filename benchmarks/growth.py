"""How time and memory of `fast` grow with robots and cells. Each case has its own process.

Given the folder of another checkout, it instead runs the largest swarm in both, by turns.
"""

import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

from netmfg_ros import load_settings, simulate
from netmfg_ros.learning.accelerator import use_one_thread

ITERATIONS = 8


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def case(robots, side):
    use_one_thread()
    simulate(load_settings("fast", robots=16, iterations=1))  # loads the kernels
    idle, start = peak_megabytes(), time.process_time()
    # A short radius is the costly case: robots differ in their neighbours and their policies.
    size = {"robots": robots, "grid_width": side, "grid_height": side}
    simulate(load_settings("fast", iterations=ITERATIONS, radius=0.2, **size))
    return (time.process_time() - start) / ITERATIONS, peak_megabytes(), idle


def beside(other):
    """Compare with another checkout, whose package comes first on the path in its turns."""
    code = "import growth; print(growth.case(25_000, 8)[0])"
    here, turns = Path(__file__).resolve().parent, []
    for checkout in [here.parent, Path(other).resolve()] * 3:
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        turns.append(
            float(subprocess.check_output([sys.executable, "-c", code], cwd=here, env=environment))
        )
    ours, theirs = statistics.median(turns[::2]), statistics.median(turns[1::2])
    print(f"25,000 robots: {ours:.3f} s here, {theirs:.3f} s there, a ratio of {ours / theirs:.2f}")


def main():
    print("robots  grid   CPU s/iteration  µs per robot-cell  peak MB  bytes per robot-cell")
    for robots, side in [(250, 8), (2500, 8), (25_000, 8), (250, 32), (2500, 32)]:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, peak, idle = pool.apply(case, (robots, side))
        size = robots * side * side
        print(
            f"{robots:6}  {side:2}x{side:<2}  {seconds:15.3f}  {seconds / size * 1e6:17.2f}  "
            f"{peak:7.0f}  {(peak - idle) * 2**20 / size:20.0f}"
        )


if __name__ == "__main__":
    if not sys.argv[1:]:
        main()
    for checkout in sys.argv[1:]:
        beside(checkout)
