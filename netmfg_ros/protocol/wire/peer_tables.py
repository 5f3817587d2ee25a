"""The tables of a swarm with no base station."""

from dataclasses import replace
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.protocol.wire.layout import (
    ESTIMATE,
    LARGEST_ID,
    NOTHING,
    POLICY,
    Layout,
    Limits,
    fractions,
    indices,
    indices_or_none,
    robot_range,
    whole,
)
from netmfg_ros.protocol.wire.learning_tables import NEWS_COLUMNS, read_news, read_offers
from netmfg_ros.settings.schema import MAX_ROBOTS
from netmfg_ros.world.swarm_estimate import NEVER, RELAYED, RelayedCells

_HEAD = ("robot", "cell", "score", "author", "origin")
_RELAYED_COLUMNS = tuple(
    f"{part}_{n}" for part in ("who", "where", "age", "serial") for n in range(RELAYED)
)
_ENDS = np.cumsum([len(_HEAD), len(NEWS_COLUMNS), len(_RELAYED_COLUMNS)]).tolist()


def _write_update(update: m.NeighbourUpdate) -> tuple[tuple[float, float, float], list[Any]]:
    o, blank = update.offers, [np.zeros((len(update.origins), len(NEWS_COLUMNS)))]
    news = list(vars(o.news).values()) if o.news else blank
    parts = [o.robots, o.cells, o.scores, o.authors, update.origins, *news]
    entries = np.arange(RELAYED) % update.relayed.cells.shape[1]  # fewer are repeated
    parts += [part[:, entries] for part in vars(update.relayed).values()]
    parts.append(o.policies.reshape(len(o.robots), -1))
    return (update.session, update.tick, update.serial), [np.column_stack(parts)]


def _update(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.NeighbourUpdate:
    head, news, told, policies = np.split(table, _ENDS, axis=1)
    offers = read_offers(limits, head, policies)
    if limits.has_news:
        offers = replace(offers, news=read_news(limits, news))
    numbers = indices_or_none(told.ravel(), NEVER).reshape(len(table), 4, RELAYED)
    robots, cells, ages, serials = numbers.swapaxes(0, 1)
    if numbers[:, [0, 2, 3]].min() < 0 or robots.max() >= MAX_ROBOTS or cells.max() >= limits.cells:
        raise Dropped("malformed")
    counts = whole(own[0], LARGEST_ID), whole(own[1], NEVER), whole(own[2], NEVER)
    origins = indices(head[:, 4], limits.cells)
    return m.NeighbourUpdate(
        stamp, *counts, origins, offers, RelayedCells(robots, cells, ages, serials)
    )


def _step(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.Step:
    cells, actions = indices(table[:, 1], limits.cells), indices(table[:, 2], ACTIONS)
    robots, rewards = robot_range(table[:, 0]), fractions(table[:, 3])
    return m.Step(stamp, whole(own[0], NEVER), robots, cells, actions, rewards)


def _beliefs(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.Beliefs:
    robots, estimates, policies = np.split(table, [1, 1 + limits.cells], axis=1)
    shares = fractions(estimates.ravel()).reshape(estimates.shape)
    if np.abs(shares.sum(axis=1) - 1).max() > 1e-9:
        raise Dropped("malformed")
    return m.Beliefs(stamp, robot_range(robots[:, 0]), shares, limits.policies(policies))


LAYOUTS: dict[type, Layout] = {
    m.NeighbourUpdate: Layout(
        14,
        (*_HEAD, *NEWS_COLUMNS, *_RELAYED_COLUMNS, POLICY),
        _write_update,
        _update,
        ("session", "own_tick", "serial"),
    ),
    m.Step: Layout(
        15,
        ("robot", "cell", "action", "reward"),
        lambda s: ((s.tick, 0, 0), [s.robots, s.cells, s.actions, s.rewards]),
        _step,
        ("own_tick",),
    ),
    m.Beliefs: Layout(
        16,
        ("robot", ESTIMATE, POLICY),
        lambda b: (
            NOTHING,
            [b.robots, np.hstack([b.estimates, b.policies.reshape(len(b.robots), -1)])],
        ),
        _beliefs,
    ),
}
