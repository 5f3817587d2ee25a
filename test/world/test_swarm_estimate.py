import numpy as np

from netmfg_ros import Grid, load_settings
from netmfg_ros.world.swarm_estimate import RELAYED, SILENCE, SwarmEstimate

GRID, HEARD = Grid(4, 1), np.array([[True]])
WEST, EVERYWHERE = np.array([[True, True, False, False]]), np.full((1, 4), True)


def estimate(robot=0):
    return SwarmEstimate(
        load_settings(base_station=False, forget_after=50), GRID, np.array([robot])
    )


def believed(one, near=WEST):
    return one.counts(np.array([0]), near)[0].tolist()


def wait(steps, *everyone):
    for one in everyone * steps:
        one.age()


def tell(speaker, listener):
    listener.note_relayed(np.array([0]), speaker.to_relay(0), np.array([0]))


def test_newcomers_are_counted_whatever_their_number():
    one = estimate()
    assert believed(one) == [1, 0, 0, 0]
    one.note_heard(900, np.array([1, 0]), 1, np.array([[True, True]]))
    assert believed(one) == [2, 1, 0, 0]


def test_a_robot_that_falls_silent_is_elsewhere_or_dead_and_in_the_end_forgotten():
    one = estimate()
    one.note_heard(1, np.array([1]), 1, HEARD)
    wait(SILENCE + 1, one)
    assert (believed(one), believed(one, EVERYWHERE)) == ([1, 0, 0.5, 0.5], [1, 0, 0, 0])
    wait(50, one)
    assert believed(one) == [1, 0, 0, 0]


def test_relaying_places_far_robots_and_never_makes_old_news_young():
    scout, one = estimate(1), estimate()
    scout.note_heard(2, np.array([3]), 7, HEARD)
    tell(scout, one)
    assert believed(one) == [1, 0, 0, 1]
    for _ in range(60):  # the scout is held up, so by its own steps the news stays fresh
        wait(1, one)
        tell(scout, one)
    assert believed(one) == [1, 0, 0, 0]
    scout.note_heard(2, np.array([2]), 1, HEARD)  # it was restarted, and counts its calls anew
    tell(scout, one)
    assert believed(one) == [1, 0, 1, 0]


def test_what_a_robot_passes_on_does_not_grow_with_the_swarm():
    one = estimate()
    one.note_heard(1, np.zeros(5000, np.int64), 1, np.full((1, 5000), True))
    assert {part.shape for part in vars(one.to_relay(3)).values()} == {(1, RELAYED)}


def test_a_robot_that_counts_before_it_has_spoken_relays_nothing_of_itself():
    one = estimate()
    believed(one)
    assert (one.to_relay(0).cells == -1).all() and not one.to_relay(0).serials.any()
