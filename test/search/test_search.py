"""A few seeds of the fault search. benchmarks/fault_search.py runs many, and replays one."""

import pytest
from search.reverts import REVERTS
from search.trial import LEAST_SECONDS, run_seed


@pytest.mark.parametrize("crowded", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_seed_passes(seed, crowded):
    verdict = run_seed(seed, crowded=crowded)
    assert not verdict.kind, "\n".join([*verdict.log, verdict.text])
    assert verdict.seconds >= LEAST_SECONDS


@pytest.mark.parametrize(
    ("fix", "seed", "kind"),
    [
        ("early_end", 3, "early end"),
        ("stop", 13, "stop"),
        ("blind_laser", 22, "contact"),
        ("carried_robot", 0, "contact"),
    ],
)
def test_a_fault_is_found_once_its_fix_is_taken_out(fix, seed, kind):
    """If the draws change, `benchmarks/fault_search.py --without FIX` lists other seeds."""
    revert, faults = REVERTS[fix]
    with revert():
        assert run_seed(seed, faults).kind == kind
    assert not run_seed(seed, faults).kind


def test_a_failure_replays():
    revert, faults = REVERTS["carried_robot"]
    with revert():
        assert run_seed(0, faults) == run_seed(0, faults)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(194, id="poses are swapped during a self-test"),
        pytest.param(1644, id="a heading jumps during a fast turn"),
        pytest.param(2027, id="a dead agent's hellos come after its successor's"),
        pytest.param(2047, id="a localiser's fixes come late"),
        pytest.param(2832, id="a pose jumps at full speed"),
        pytest.param(647, id="a restarted agent first hears the fastest"),
        pytest.param(106, id="overtaken positions look punctual"),
        pytest.param(186, id="a small base veers while its localiser is silent"),
    ],
)
def test_a_seed_that_once_failed_passes(seed):
    assert not run_seed(seed).kind


def test_a_follower_lets_its_leader_out_of_a_small_cell():
    assert not run_seed(69, crowded=True).kind
