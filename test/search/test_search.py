"""A few seeds of the fault search. benchmarks/fault_search.py runs many, and replays one."""

import pytest
from search.trial import LEAST_SECONDS, run_seed


@pytest.mark.parametrize("seed", range(1, 5))
def test_a_seed_passes(seed):
    verdict = run_seed(seed)
    assert not verdict.kind, "\n".join([*verdict.log, verdict.text])
    assert verdict.seconds >= LEAST_SECONDS


def test_a_seed_replays():
    assert run_seed(8) == run_seed(8)
