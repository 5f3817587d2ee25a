"""How time and memory of `fast` grow with robots and cells. Each case has its own process."""

import multiprocessing
import resource
import time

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
    main()
