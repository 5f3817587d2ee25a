"""What an agent has heard of the others, round by round."""

import dataclasses

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.protocol.messages import Broadcast, Dropped, RewardBroadcast, Stamp

_EARLY_ROUNDS = 3
"""Rounds that are kept before the world has announced them."""
Said = Broadcast | RewardBroadcast


def speakers(message: Said) -> Ints:
    return message.offers.robots if isinstance(message, Broadcast) else message.robots


class Inbox:
    """If it `needs_news`, a broadcast counts only once its bulletin has come too."""

    def __init__(self, *, needs_news: bool) -> None:
        self._needs_news = needs_news
        self._rounds: dict[Stamp, list[Said]] = {}

    def add(self, message: Said, current: Stamp) -> None:
        heard, robots = self._rounds.setdefault(message.stamp, []), speakers(message)
        others = (speakers(other) for other in heard if type(other) is type(message))
        if any(other[0] <= robots[-1] and other[-1] >= robots[0] for other in others):
            raise Dropped("repeated")
        heard.append(message)
        if len(early := [at for at in self._rounds if at != current]) > _EARLY_ROUNDS:
            del self._rounds[early[0]]

    def own(self, messages: list[Said]) -> None:
        self._rounds.setdefault(messages[0].stamp, []).extend(messages)

    def count(self, stamp: Stamp) -> int:
        """Return how many robots have been heard out."""
        return sum(len(said.offers.robots) for said, _ in self._pairs(stamp))

    def take(self, stamp: Stamp) -> list[Offers]:
        pairs = self._pairs(stamp)
        self._rounds.pop(stamp, None)
        return [
            dataclasses.replace(said.offers, news=more.news if more else None)
            for said, more in pairs
        ]

    def forget_before(self, stamp: Stamp) -> None:
        if self._rounds:
            self._rounds = {at: heard for at, heard in self._rounds.items() if at >= stamp}

    def _pairs(self, stamp: Stamp) -> list[tuple[Broadcast, RewardBroadcast | None]]:
        heard = self._rounds.get(stamp, [])
        broadcasts = [said for said in heard if isinstance(said, Broadcast)]
        if not self._needs_news:
            return [(said, None) for said in broadcasts]
        news = {_span(said): said for said in heard if isinstance(said, RewardBroadcast)}
        return [(said, news[_span(said)]) for said in broadcasts if _span(said) in news]


def _span(message: Said) -> tuple[int, int]:
    return int(speakers(message)[0]), len(speakers(message))
