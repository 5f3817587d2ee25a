import math

import numpy as np
import pytest

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import save_arrays
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.storage import paths as module
from netmfg_ros.storage.paths import Paths

ARENA = Arena(width=3, height=2, cell_size=0.5)


def driven(pose_at, seconds, *, start=0.0, robot=0, paths=None):
    paths = paths or Paths(ARENA, [0.1, 0.2])
    for time in (start + np.arange(round(10 * seconds) + 1) / 10).tolist():
        paths.add(robot, time, Pose(*pose_at(time)))
    return paths


def test_a_long_wait_is_two_points_and_ends_when_the_robot_sets_off():
    track = driven(lambda t: (0.2 * max(t - 100, 0), 0, 1), 100.4).tracks()[0]
    expected = [[0, 0, 0, 1], [100, 0, 0, 1], [100.2, 0.04, 0, 1], [100.4, 0.08, 0, 1]]
    np.testing.assert_allclose(track, expected, atol=1e-9)


def test_a_slow_drift_is_not_taken_for_a_wait():
    assert driven(lambda t: (0.001 * t, 0, 0), 100).tracks()[0][-1, 1] > 0.097


def test_a_turn_on_the_spot_is_kept_and_goes_the_short_way_round():
    paths = driven(lambda t: (1, 1, math.remainder(2 * t, math.tau)), 4, start=0.05)
    time, *_, heading = paths.tracks()[0].T
    assert len(time) == 20
    np.testing.assert_allclose(np.unwrap(heading), 2 * time)


def test_nothing_is_made_up_for_a_silence_or_from_a_bad_pose():
    paths = driven(lambda t: (t, 0, 0), 0.2)
    paths.add(0, 0.1, Pose(9, 9, 0))
    paths.add(0, 0.4, Pose(0, 0, math.nan))
    driven(lambda t: (t, 0, 0), 0.2, start=5, paths=paths)
    np.testing.assert_allclose(paths.tracks()[0][:, :2].T, [[0, 0.2, 5, 5.2]] * 2)


def test_thinned_robots_are_still_where_they_were_at_the_same_moments(monkeypatch):
    monkeypatch.setattr(module, "_MOST_POINTS", 200)
    paths = Paths(ARENA)
    for tick in range(3000):
        time = tick / 10
        paths.add(0, time, Pose(math.cos(time), math.sin(time), 0))
        paths.add(1, time + 0.03, Pose(max(time + 0.03 - 200, 0), 0, 0))
        paths.reach(time, tick)
    circling, waiting = paths.tracks().values()
    assert 100 <= len(circling) + len(waiting) + len(paths.steps()) <= 200
    np.testing.assert_allclose(circling[:, 0], paths.period * np.arange(len(circling)))
    np.testing.assert_allclose(circling[:, 1], np.cos(circling[:, 0]), atol=1e-6)
    assert set(waiting[:, 0]) <= set(circling[:, 0])
    np.testing.assert_allclose(waiting[:, 1], np.maximum(waiting[:, 0] - 200, 0), atol=1e-6)
    assert 200 - paths.period < waiting[1, 0] <= 200
    times, ticks = paths.steps()[:-1].T
    np.testing.assert_allclose(ticks, 10 * times, atol=1.01)


def test_paths_are_read_as_written_and_go_on_when_the_clock_begins_again(tmp_path):
    paths = driven(lambda t: (t, 0, 0.5), 10)
    paths.reach(4, 7)
    paths.save(tmp_path / "paths.npz")
    read = Paths.load(tmp_path / "paths.npz")
    np.testing.assert_array_equal(read.tracks()[0], paths.tracks()[0])
    assert (read.arena, read.radii, read.steps().tolist()) == (ARENA, (0.1, 0.2), [[4, 7]])
    driven(lambda t: (t, 1, 0), 2, paths=read).reach(1, 8)
    np.testing.assert_allclose(read.tracks()[0][:, 0], np.arange(62) / 5)
    np.testing.assert_allclose(read.steps(), [[4, 7], [11.2, 8]], atol=0.21)


def test_an_earlier_release_s_places_hold_until_the_next_also_across_a_resume(tmp_path):
    points = [[0, 0, 1, 1], [0, 60, 1.02, 1], [0, 10, 1.04, 1]]
    save_arrays(tmp_path / "old.npz", {"points": points, "arena": [3, 2, 0.5, 0, 0]})
    paths = Paths.load(tmp_path / "old.npz")
    time, x, _, heading = paths.tracks()[0].T
    assert not paths.radii and np.isnan(heading).all()
    assert x.tolist() == [1, 1, 1.02, 1.02, 1.04, 1.04]
    np.testing.assert_allclose(time[:5], [0, 59.8, 60, 70, 70.2], atol=0.21)


@pytest.mark.parametrize(
    "wrong",
    [{"points": np.zeros((2, 3))}, {"points": np.full((2, 4), np.nan)}, {"headings": [0.0]}],
)
def test_a_damaged_file_is_refused_by_name(tmp_path, wrong):
    arrays = {"points": np.zeros((2, 4)), "arena": [3, 2, 0.5, 0, 0]}
    save_arrays(tmp_path / "bad.npz", arrays | wrong)
    with pytest.raises(InputError, match=r"bad\.npz: damaged"):
        Paths.load(tmp_path / "bad.npz")
