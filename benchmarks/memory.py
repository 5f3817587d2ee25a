"""Each node's resident memory, through a run ten times as long as `fast`."""

from harness import Swarm, processes

ITERATIONS = 400
MARKS = (40, 120, 200, 280, 390)


def main():
    with processes() as (scratch, _):
        swarm = Swarm(scratch / "run", config="fast", iterations=ITERATIONS)
        try:
            print("iteration  world  agent  monitor  recorder  (MB)")
            for mark in MARKS:
                swarm.until_iteration(mark)
                nodes = (swarm.node(name) for name in ("world", "agent", "monitor", "recorder"))
                print(
                    f"{mark:9}", *(f"{n.memory_info().rss / 1e6:7.1f}" for n in nodes), flush=True
                )
            swarm.finish()
        finally:
            swarm.close()


if __name__ == "__main__":
    main()
