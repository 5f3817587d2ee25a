"""Observers tell what they lost from what senders say that they sent."""

from netmfg_ros.protocol.loss_counter import LossCounter
from netmfg_ros.protocol.loss_reporter import LossReporter
from netmfg_ros.protocol.messages import SentCounts


def arrive(counter, messages):
    for _ in range(messages):
        counter.add("steps")


def test_losses_add_up_over_senders_on_the_topics_that_are_watched():
    counter = LossCounter()
    counter.watch("steps")
    counter.watch("beliefs")
    counter.on_counts(SentCounts(1, 9, {"steps": 10, "beliefs": 1, "adoptions": 4}), 0)
    counter.on_counts(SentCounts(2, 9, {"steps": 7}), 0)
    counter.on_counts(SentCounts(2, 9, {"steps": 3}), 0)  # overtaken
    arrive(counter, 12)
    assert counter.lost() == {"steps": 5, "beliefs": 1}
    assert counter.sent() == {"steps": 17, "beliefs": 1}
    arrive(counter, 8)  # sent after the counts
    assert counter.lost() == {"beliefs": 1}


def test_an_observer_waits_for_senders_that_have_not_ended_but_not_for_dead_ones():
    counter = LossCounter()
    counter.watch("steps")
    counter.on_counts(SentCounts(1, 9, {"steps": 1}), 0)
    counter.on_counts(SentCounts(2, 9, {"steps": 1}), 10)
    counter.on_counts(SentCounts(3, 9, {"metrics": 1}), 10)
    arrive(counter, 2)
    assert not counter.is_settled(10)
    counter.on_counts(SentCounts(2, 9, {"steps": 2}, final=True), 11)
    assert not counter.is_settled(11)
    assert counter.is_settled(14)
    arrive(counter, 1)
    assert counter.is_settled(11)


def test_a_restarted_observer_says_so_and_counts_only_its_own_losses():
    reporter = LossReporter("monitor", 5)
    reporter.join_at(1200)
    for sent in (900, 1000, 1100):
        reporter.counter.on_counts(SentCounts(1, 9, {"steps": sent}), 0)
    arrive(reporter.counter, 97)
    assert reporter.report(0, final=True).notes() == [
        "The monitor was started, or started again, at step 1,200.",
        "The monitor lost at least these messages: 3 of 100 on steps.",
    ]


def test_a_message_that_is_only_late_is_not_reported_and_the_log_is_not_flooded():
    reporter = LossReporter("recorder", 5)
    counter = reporter.counter
    counter.on_counts(SentCounts(1, 9, {"steps": 2}), 0)
    arrive(counter, 1)
    assert reporter.report(0) is None
    arrive(counter, 1)
    assert reporter.report(1) is None
    told = []
    for now in range(2, 20):
        counter.on_counts(SentCounts(1, 9, {"steps": now + 1}), now)
        if losses := reporter.report(now):
            told.append((now, losses.lost["steps"]))
    assert told == [(3, 1), (13, 11)]
    assert reporter.report(20, final=True).lost == {"steps": 18}
    assert reporter.report(20, final=True) is None
