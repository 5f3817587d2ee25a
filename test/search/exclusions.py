"""The only faults that the search keeps apart. docs/safety.md lists each as able to do harm."""

from collections import Counter
from contextlib import contextmanager

APART = {
    # A pose that is offset, but moves rightly, passes the self-test. With a wrong heading, the
    # self-test creeps 5 cm in a direction that nobody knows.
    ("offset", "self-test"),
    # Nobody can learn where a robot was moved to, unless its source, driver and radio work.
    ("moved", "pose"),
    ("moved", "driver"),
    ("moved", "radio"),
    # Nothing stops a base that has no timeout, once its driver and its watchdog are both gone.
    ("driver without timeout", "watchdog"),
}


class Conditions:
    """What each robot suffers from now, as pairs of a word in `APART` and the robot."""

    def __init__(self):
        self._held = Counter()

    def allow(self, conditions):
        present = {*conditions, *+self._held}
        return not any(
            robot == other and ((word, rival) in APART or (rival, word) in APART)
            for word, robot in conditions
            for rival, other in present
        )

    @contextmanager
    def during(self, conditions):
        self._held.update(conditions)
        yield
        self._held.subtract(conditions)
