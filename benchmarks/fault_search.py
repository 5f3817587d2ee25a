"""The fault search of docs/safety.md, over many seeds. It exits with 1 if any seed fails."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))

from search.reverts import REVERTS
from search.trial import run_seed


def run_without(fix, crowded, seed):
    """Run a seed with one fix taken out, and only the kinds of fault that bear on that."""
    if not fix:
        return run_seed(seed, crowded=crowded)
    revert, faults = REVERTS[fix]
    with revert():
        return run_seed(seed, faults, crowded)


def replay(seed, run):
    verdict = run(seed)
    print(*verdict.log, f"{verdict.seconds:6.1f} {verdict.text or 'passed'}", sep="\n")
    return bool(verdict.kind)


def search(seeds, jobs, run):
    failures, seconds, faults = Counter(), [], 0
    with ProcessPoolExecutor(jobs) as pool:
        for verdict in pool.map(run, seeds):
            seconds.append(verdict.seconds)
            faults += verdict.faults
            if verdict.kind:
                failures[verdict.kind] += 1
                print(f"seed {verdict.seed} at {verdict.seconds:.1f} s, {verdict.text}", flush=True)
    print(
        f"{len(seeds) - failures.total()} of {len(seeds)} seeds passed, with {faults} faults in "
        f"{sum(seconds) / 3600:.1f} simulated hours. The shortest took {min(seconds):.0f} s.",
        *(f"{kind}: {count}" for kind, count in failures.most_common()),
        sep="\n",
    )
    return bool(failures)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2000, help="how many to run")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, help="processes; by default one per core")
    parser.add_argument("--replay", type=int, metavar="SEED", help="run one seed, with its log")
    parser.add_argument("--without", choices=REVERTS, help="take a fix out, to see it missed")
    parser.add_argument("--crowded", action="store_true", help="draw floors with a capacity")
    given = parser.parse_args()
    trial = partial(run_without, given.without, given.crowded)
    if given.replay is not None:
        sys.exit(replay(given.replay, trial))
    sys.exit(search(range(given.first, given.first + given.seeds), given.jobs, trial))
