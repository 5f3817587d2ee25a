"""What a tool gets from a bag if it knows nothing of this package."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from support.bags import decode_all
from support.runs import rows

from netmfg_ros import load_settings, read_run
from netmfg_ros.protocol import standard_topics


@pytest.fixture(scope="module")
def topics(recorded):
    return decode_all(recorded / "bag")


def test_a_robots_reward_is_plotted_by_its_topic_name_alone(topics, recorded, tmp_path):
    seconds, rewards = zip(*((t, m.data) for t, m in topics["/robot_1/reward"]), strict=True)
    figure = Figure()
    (line,) = figure.subplots().plot(seconds, rewards)
    figure.savefig(tmp_path / "reward.png")
    np.testing.assert_array_equal(line.get_ydata(), read_run(recorded).steps["reward"][:, 1])


def test_metrics_and_scores_have_topics_of_their_own(topics, recorded):
    for name in ("mean_reward", "exploitability", "move_share", "steps"):
        assert [m.data for _, m in topics[f"/metrics/{name}"]] == [r[name] for r in rows(recorded)]
    assert "/metrics/misplaced_share" not in topics  # `cluster` wants no particular spread
    offered = [m.data[12] for _, m in topics["/broadcasts"] if m.data[10] == 2]
    assert [m.data for _, m in topics["/robot_2/score"]] == offered


def test_the_last_pictures_show_the_last_step(topics, recorded):
    cells = read_run(recorded).steps["cell"][-1]
    grid, poses = topics["/distribution"][-1][1], topics["/robot_poses"][-1][1]
    assert (grid.info.width, grid.info.height, grid.header.frame_id) == (4, 4, "map")
    assert grid.data.tolist() == np.ceil(np.bincount(cells, minlength=16) * 100 / 3).tolist()
    assert [int(p.position.y) * 4 + int(p.position.x) for p in poses.poses] == cells.tolist()
    assert "robots" in {marker.ns for marker in topics["/markers"][-1][1].markers}


def test_large_swarms_are_thinned():
    assert len(standard_topics.reward_topics(load_settings(robots=24))) == 24
    assert len(standard_topics.reward_topics(load_settings(robots=25_000))) == 8
    assert not standard_topics.score_topics(load_settings(architecture="independent"))
    limiter = standard_topics.RateLimiter(40)
    passed = sum(8 * limiter.admits(8, tick / 1000) for tick in range(10_001))
    assert passed == pytest.approx(40 * (10 + 2), abs=8)
