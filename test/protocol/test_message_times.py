import pytest

from netmfg_ros.protocol.message_times import MessageTimes


@pytest.fixture
def times():
    """An observer that has emptied its queues every 10 ns, up to 1000."""
    times = MessageTimes(0)
    for wall in range(10, 1001, 10):
        times.begin_pass(wall)
    return times


def test_a_message_keeps_its_time_however_long_the_observer_was_held_up(times):
    for wall in (90_000, 90_010, 90_020):
        times.begin_pass(wall)
    assert times.wall_time(1005, arrived=90_015) == 1005


@pytest.mark.parametrize(("sent", "believed"), [(5, 910), (10**9, 1003), (0, 1003)])
def test_a_wrong_or_missing_stamp_gives_way_to_this_hosts_clock(times, sent, believed):
    assert times.wall_time(sent, arrived=1003) == believed


def test_simulated_time_is_that_of_the_sending_and_not_of_the_taking(times):
    assert times.simulated_time(1000) == 0
    for step in range(1, 6):
        times.on_clock(1000 + 10 * step, 100 * step)
    assert [times.simulated_time(wall) for wall in (1001, 1020, 1039, 2000)] == [100, 200, 300, 500]
    for wall in range(2000, 3000, 10):  # the clock stands, and old entries are forgotten
        times.begin_pass(wall)
    assert times.simulated_time(3000) == 500
