"""The tables that learning runs on: between the world and agents, and among agents."""

from dataclasses import fields
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.camps.crowding import STEEPEST
from netmfg_ros.learning.adoption.camps.survey import OLDEST
from netmfg_ros.learning.adoption.offers import BANDS, EDGES, Offers, RewardReports
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.protocol.wire.layout import (
    LARGEST_ID,
    NOTHING,
    POLICY,
    Layout,
    Limits,
    first_of_range,
    fractions,
    fractions_or_none,
    indices,
    indices_or_none,
    none_as_minus_one,
    numbered,
    robot_range,
    whole,
)
from netmfg_ros.settings.schema import MAX_ROBOTS


def _observation(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.Observation:
    return m.Observation(
        stamp,
        session=whole(own[0], LARGEST_ID),
        first=first_of_range(table[:, 0]),
        speakers=whole(own[1], MAX_ROBOTS + 1),
        rewarded=bool(whole(own[2], 2)),
        cells=indices(table[:, 1], limits.cells),
        rewards=fractions_or_none(table[:, 2]),
    )


def _answer(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.Answer:
    session, first = whole(own[0], LARGEST_ID), first_of_range(table[:, 0])
    return m.Answer(stamp, session, first, indices(table[:, 1], ACTIONS))


def read_offers(limits: Limits, head: Floats, policies: Floats) -> Offers:
    return Offers(
        robots=robot_range(head[:, 0]),
        cells=indices(head[:, 1], limits.cells),
        scores=fractions(head[:, 2], limits.largest_score, "impossible_score"),
        authors=indices(head[:, 3], MAX_ROBOTS),
        policies=limits.policies(policies),
    )


def _broadcast(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.Broadcast:
    return m.Broadcast(stamp, read_offers(limits, table[:, :4], table[:, 4:]))


_NEWS = tuple(field.name for field in fields(RewardReports))[:-1]
NEWS_COLUMNS = (*_NEWS, *(f"slope_from_{heads}" for heads in EDGES[:-1]))


def read_news(limits: Limits, table: Floats) -> RewardReports:
    def read(name: str, column: Floats) -> Any:
        if name in RewardReports.REWARDS:
            return fractions(column)
        if name in ("camp", "cell", "tip"):
            return indices_or_none(column, limits.cells)
        if name == "still":
            return indices(column, 2) > 0
        return indices(column, 1 + (OLDEST if name == "tip_age" else MAX_ROBOTS))

    said = {name: read(name, table[:, column]) for column, name in enumerate(_NEWS)}
    news = RewardReports(**said, slopes=table[:, -BANDS:].copy())
    if (np.abs(news.slopes) > STEEPEST).any() or (news.still & (news.cell < 0)).any():
        raise m.Dropped("malformed")
    return news


def _bulletin(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.RewardBroadcast:
    return m.RewardBroadcast(stamp, robot_range(table[:, 0]), read_news(limits, table[:, 1:]))


LAYOUTS: dict[type, Layout] = {
    m.Observation: Layout(
        1,
        ("robot", "cell", "reward"),
        lambda o: (
            (o.session, o.speakers, o.rewarded),
            [numbered(o.first, len(o.cells)), o.cells, none_as_minus_one(o.rewards)],
        ),
        _observation,
        ("session", "speakers", "rewarded"),
    ),
    m.Answer: Layout(
        2,
        ("robot", "action"),
        lambda a: ((a.session, 0, 0), [numbered(a.first, len(a.actions)), a.actions]),
        _answer,
        ("session",),
    ),
    m.Broadcast: Layout(
        3,
        ("robot", "cell", "score", "author", POLICY),
        lambda b: (NOTHING, [(o := b.offers).robots, o.cells, o.scores, o.authors, o.policies]),
        _broadcast,
    ),
    m.RewardBroadcast: Layout(
        11,
        ("robot", *NEWS_COLUMNS),
        lambda b: (NOTHING, [b.robots, *vars(b.news).values()]),
        _bulletin,
    ),
}
