"""The swarm's tick with no base station, when robots fall silent."""

from netmfg_ros.protocol.progress import Progress


def play(progress, paces, start, end):
    """Have each robot in `paces` take so many steps a second. Return the tick at each second."""
    ticks = []
    for now in range(start, end):
        for robot, pace in paces.items():
            progress.hear(robot, 1, pace * now, now)
        ticks.append(progress.update(now))
    return ticks


def test_the_fastest_robot_does_not_take_its_own_tick_for_the_swarms_in_a_radio_gap():
    progress, paces = Progress(timeout=5, last=420), {0: 10, 1: 3, 2: 3, 3: 3, 4: 3}
    assert play(progress, paces, 0, 41)[-1] == 120
    assert set(play(progress, {0: 10}, 41, 70)) == {120}
    assert play(progress, paces, 70, 150)[-1] >= 420


def test_the_tick_does_not_leap_when_slow_robots_die():
    progress = Progress(timeout=5)
    play(progress, {0: 10, 1: 10, 2: 1, 3: 1, 4: 1}, 0, 41)
    ticks = play(progress, {0: 10, 1: 10, 2: 1}, 41, 150)
    assert max(b - a for a, b in zip([40, *ticks], ticks, strict=False)) <= 20
    assert ticks[20] < 300


def test_the_last_tick_needs_most_of_all_robots_until_the_silent_are_taken_for_dead():
    progress = Progress(timeout=5, last=50)
    play(progress, dict.fromkeys(range(4), 1), 0, 41)
    ticks = play(progress, {0: 1, 1: 1}, 41, 110)
    assert ticks[20] == 49 and ticks[-1] >= 50


def test_a_lone_survivor_goes_on_in_the_end():
    progress = Progress(timeout=5)
    play(progress, dict.fromkeys(range(3), 1), 0, 11)
    ticks = play(progress, {0: 1}, 11, 100)
    assert ticks[50] == 10 and ticks[-1] > 50
