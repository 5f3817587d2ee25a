"""Slopes of pay against head count."""

import numpy as np
import pytest

from netmfg_ros.learning.adoption.camps import crowding

BEFORE, NOW = np.array([40, 80, 16, 30]), np.array([60, 50, 32, 20])
SCALE = crowding.Crowding(250)
PRIOR = np.full(4, crowding.PRIOR_SLOPE)


def test_cells_that_crowd_differently_get_their_own_slopes():
    true = np.array([-2.0, -0.3, -1.0, -0.6])
    fit = SCALE.refitted(PRIOR, BEFORE, NOW, true * SCALE.shift(BEFORE, NOW))
    assert fit.slopes == pytest.approx(true) and fit.unexplained == 0
    paid = SCALE.expected_pay(np.ones(4), BEFORE, fit.slopes, NOW)
    assert np.log(paid) == pytest.approx(true * SCALE.shift(BEFORE, NOW))


def test_pay_that_follows_other_cells_gives_all_a_steep_slope():
    fit = SCALE.refitted(PRIOR, BEFORE, NOW, np.array([-0.1, -0.15, -0.1, 0.2]))
    assert fit.slopes == pytest.approx([-1.0] * 4, rel=0.05) and fit.unexplained > 0.3


@pytest.mark.parametrize("old", [0.4, -0.7])
def test_a_slope_is_kept_while_nothing_changes(old):
    fit = SCALE.refitted(np.full(4, old), NOW, NOW, np.zeros(4))
    assert fit.slopes == pytest.approx([old] * 4)


def test_only_a_large_shift_shows_that_company_pays():
    for now, sign in ((BEFORE + 1, -1), (2 * BEFORE, 1)):
        fit = SCALE.refitted(PRIOR, BEFORE, now, 0.4 * SCALE.shift(BEFORE, now))
        assert (np.sign(fit.slopes) == sign).all()


def test_a_lone_report_does_not_sway_the_other_cells():
    before, now = np.append(BEFORE, 1), np.append(NOW, 5)
    change = np.append(-0.8 * SCALE.shift(BEFORE, NOW), 2.0)
    fit = SCALE.refitted(np.append(PRIOR, -0.5), before, now, change)
    assert fit.slopes[:4] == pytest.approx([-0.8] * 4, rel=1e-3)
