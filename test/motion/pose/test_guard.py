"""Whole fleets with one thing wrong. benchmarks/floor.py runs the same on many more seeds."""

import pytest
from motion.staging import CASES, FLAWS, healthy_run, staged_run

from netmfg_ros.motion.pose.lateness import StampDelay


@pytest.mark.parametrize(("where", "engine"), [("corner", "kinematic"), ("crowd", "mujoco")])
@pytest.mark.parametrize("name", CASES)
def test_a_fault_is_named_before_it_does_harm(name, where, engine):
    run = staged_run(name, where, 0, engine)
    assert run.named, run.said
    assert (run.contacts, run.outside <= 0.05, run.driven <= 0.15) == (0, True, True)


@pytest.mark.parametrize("seed", range(len(FLAWS)))
def test_a_healthy_fleet_is_never_stopped(seed):
    run = healthy_run(("kinematic", "mujoco")[seed % 2], 4, seed, iterations=1)
    assert (run.stops, run.contacts) == ([], 0)


def test_bases_that_cannot_reverse_are_not_much_slower():
    ahead, both = (
        healthy_run("kinematic", 6, 0, reverse=able, iterations=1) for able in (False, True)
    )
    assert (ahead.stops, ahead.contacts) == ([], 0) and ahead.seconds < 1.5 * both.seconds


def test_only_a_change_in_the_age_of_stamps_counts():
    delay, found = StampDelay(), []
    for stamp, now in [(9000.0, 5.0), (9000.1, 5.1), (9000.2, 5.7), (4000.0, 5.8), (7000.0, 5.9)]:
        delay.hear(stamp, now)
        found.append(delay.seconds)
    assert found == pytest.approx([0, 0, 0.5, 0.5, 0.5], abs=0.01)
