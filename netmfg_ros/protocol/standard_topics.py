"""The topics that stock tools can show, and how they are thinned for large swarms."""

from typing import NamedTuple

from netmfg_ros.analysis.metrics import columns
from netmfg_ros.protocol.topics import Topic
from netmfg_ros.settings.schema import Settings

MARKERS = Topic("markers", 1)
DISTRIBUTION = Topic("distribution", 1, latched=True)
FIELD = Topic("field", 1, latched=True)
POSES = Topic("robot_poses", 1, latched=True)


class Thinning(NamedTuple):
    """The first `robots` have topics of their own. The other two are the most per second."""

    robots: int
    rewards: float
    pictures: float

    @classmethod
    def of(cls, settings: Settings) -> "Thinning":
        return cls(settings.robots, 500, 5) if settings.robots <= 24 else cls(8, 24, 0.5)


class RateLimiter:
    """Lets `rate` messages a second through, and what two seconds have saved up at once."""

    def __init__(self, rate: float) -> None:
        self._rate, self._left, self._counted = rate, 2 * rate, 0.0

    def admits(self, messages: int, now: float) -> bool:
        self._left = min(self._left + (now - self._counted) * self._rate, 2 * self._rate)
        self._counted = now
        if admitted := self._left >= messages:
            self._left -= messages
        return admitted


def reward_topics(settings: Settings) -> dict[int, Topic]:
    return {n: Topic(f"robot_{n}/reward", 200) for n in range(Thinning.of(settings).robots)}


def score_topics(settings: Settings) -> dict[int, Topic]:
    """Only robots that talk have a σ."""
    talk = settings.architecture == "networked" and settings.learn
    robots = range(Thinning.of(settings).robots * talk)
    return {n: Topic(f"robot_{n}/score", 1, latched=True) for n in robots}


def metric_topics(settings: Settings) -> dict[str, Topic]:
    """Each keeps one value, so that a reader that comes late gets the latest."""
    return {name: Topic(f"metrics/{name}", 1, latched=True) for name in columns(settings)}
