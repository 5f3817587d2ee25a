import pytest

from netmfg_ros import InputError, load_settings, simulate
from netmfg_ros.ros.starting import plan


def last_row(**settings):
    metrics = simulate(load_settings(robots=240, iterations=12, **settings)).metrics
    return {name: values[-1] for name, values in metrics.items()}


def test_the_plain_chain_finds_the_shape_and_never_rests():
    row = last_row(shape="ring", guidance="metropolis")
    assert row["misplaced_share"] < 0.1 and row["move_share"] > 0.5


@pytest.mark.parametrize("task", [{"shape": "ring"}, {"shape": "depots", "walls": "rooms"}])
def test_the_feedback_chain_finds_it_and_slows_down(task):
    row = last_row(guidance="feedback", **task)
    assert row["misplaced_share"] < 0.05 and row["move_share"] < 0.05


def test_guidance_needs_the_answer_and_is_not_for_robots():
    with pytest.raises(InputError, match="cluster states none"):
        last_row(guidance="feedback")
    with pytest.raises(InputError, match="only for comparison"):
        plan.check(load_settings("shape", guidance="feedback"))
