import numpy as np

from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.sent_counter import SentCounter


def test_counts_go_out_when_they_have_changed_and_at_the_end():
    counter, robots = SentCounter(7), np.arange(2)
    counter.add(m.Receipt("monitor"))
    counter.add(m.Goals(m.Stamp(0, 0, 0), 0, robots, np.zeros((2, 9)), False, 1))
    assert counter.report() is None
    for tick in range(3):
        counter.add(m.Adoption(m.Stamp(5, 1, tick), robots, robots))
    assert counter.report() == m.SentCounts(7, 5, {"adoptions": 3})
    assert counter.report() is None
    assert counter.report(final=True) == m.SentCounts(7, 5, {"adoptions": 3}, final=True)
