"""What a listener makes of reports, and the plan that follows."""

import numpy as np

from netmfg_ros.learning.adoption.camps.allocation import allocation
from netmfg_ros.learning.adoption.camps.crowding import Crowding
from netmfg_ros.learning.adoption.camps.survey import survey
from netmfg_ros.learning.adoption.offers import BANDS, RewardReports


def surveyed(cells, pay, *, heads, earlier_heads, earlier_pay, slope=-0.5):
    """Survey robots that have settled in `cells`, of two."""
    cells, robots = np.array(cells), len(cells)
    pay, heads, earlier_heads, earlier_pay, none = (
        np.broadcast_to(each, robots) for each in (pay, heads, earlier_heads, earlier_pay, 0)
    )
    news = RewardReports(
        cells, cells, pay, none == 0, heads, earlier_heads, earlier_pay,
        none - 1, none * 0.0, none, none, none, np.full((robots, BANDS), slope),
    )  # fmt: skip
    everywhere = np.ones(2, bool)
    return survey(news, np.arange(robots), everywhere, everywhere, Crowding(robots))


def planned(known):
    return allocation(known, np.arange(2), known.members.sum()).tolist()


def test_a_pair_that_is_paid_where_one_was_not_draws_the_others():
    known = surveyed(
        [0, 0, 1, 1], 0.75, heads=2, earlier_heads=[2, 2, 1, 1], earlier_pay=[0.75, 0.75, 0, 0]
    )
    assert planned(known) == [0, 4]


def test_equal_camps_merge_only_if_that_pays():
    for pay, slope, wanted in ((0.75, 0.4, [4, 0]), (1.0, 0.4, [2, 2]), (0.75, -0.5, [2, 2])):
        known = surveyed([0, 0, 1, 1], pay, heads=2, earlier_heads=2, earlier_pay=pay, slope=slope)
        assert planned(known) == wanted


def test_robots_that_counted_otherwise_are_not_taken_for_noisy():
    pay, unknown = [0.5, 0.5, 0.52, 0.52, 0.48], {"earlier_heads": 0, "earlier_pay": 0.0}
    counted_otherwise = surveyed([0] * 5, pay, heads=[5, 5, 4, 4, 6], **unknown)
    assert not counted_otherwise.noisy and len(counted_otherwise.believed) == 5
    assert surveyed([0] * 5, pay, heads=5, **unknown).noisy
