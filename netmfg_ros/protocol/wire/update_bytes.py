"""An update as bytes: a head, and then a packed row per robot."""

import functools
import struct
from dataclasses import fields, replace
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.learning.adoption.offers import BANDS, Offers, RewardReports, no_policies
from netmfg_ros.protocol.messages import Dropped
from netmfg_ros.protocol.packets import Update
from netmfg_ros.protocol.wire.layout import Limits, fractions
from netmfg_ros.protocol.wire.learning_tables import read_news
from netmfg_ros.settings.schema import MAX_ROBOTS
from netmfg_ros.world.swarm_estimate import NEVER, RELAYED, RelayedCells

_HEAD = struct.Struct("<IIBBB")
"""tick, serial, whether there is news, bands of the crowding curve, and robots relayed."""
_OFFER = {"cells": "<u2", "scores": "<f8", "authors": "<u4", "digests": "<u8"}
_NEWS = dict.fromkeys((field.name for field in fields(RewardReports)[:-1]), "<u4")
_NEWS |= dict.fromkeys(RewardReports.REWARDS, "<f8") | {"still": "u1", "tip_age": "u1"}
_NEWS |= dict.fromkeys(("camp", "cell", "tip"), "<i2")
_RELAYED = {"cells": "<i2", "ages": "<u2", "serials": "<u4"}


def rounded(slopes: Floats) -> Floats:
    """Return a crowding curve as an update carries it if it has to leave room for relayed cells."""
    return slopes.astype(np.float16).astype(np.float64)


@functools.lru_cache(64)
def _row(news: bool, bands: int, relayed: int) -> np.dtype[np.void]:
    """Relayed robots are numbered on from `start`, and from 0 again at the entry `wrap`."""
    columns: list[tuple[Any, ...]] = [*_OFFER.items(), ("origins", "<u2")]
    if news:
        columns += [*_NEWS.items(), ("slopes", "<f2" if relayed else "<f8", (bands,))]
    if relayed:
        columns += [("start", "<u4"), ("wrap", "u1")]
        columns += [(f"relayed_{name}", kind, (relayed,)) for name, kind in _RELAYED.items()]
    return np.dtype(columns)


def pack_update(update: Update) -> bytes:
    offers, news, told = update.offers, update.offers.news, update.relayed
    known = np.flatnonzero(~np.isnan(news.slopes).all(axis=0)) if news else ()
    shape = bool(news), int(max(known, default=-1)) + 1, told.cells.shape[1] if told else 0
    rows = np.empty(len(offers.robots), _row(*shape))
    rows["origins"] = update.origins
    for name in _OFFER:
        rows[name] = getattr(offers, name)
    if news:
        for name in _NEWS:
            rows[name] = getattr(news, name)
        rows["slopes"] = news.slopes[:, : shape[1]]
    if told:
        rows["start"] = told.robots[:, 0]
        rows["wrap"] = (told.robots >= told.robots[:, :1]).sum(axis=1)
        for name in _RELAYED:
            rows[f"relayed_{name}"] = getattr(told, name)
    return _HEAD.pack(update.tick, update.serial, *shape) + rows.tobytes()


def unpack_update(first: int, data: bytes) -> Update:
    tick, serial, news, bands, relayed = _HEAD.unpack_from(data)
    if news > 1 or bands > BANDS * news or relayed > RELAYED or len(data) == _HEAD.size:
        raise Dropped("malformed")
    rows = np.frombuffer(data, _row(bool(news), bands, relayed), offset=_HEAD.size)

    def column(name: str) -> Any:
        return rows[name].astype(np.float64 if rows[name].dtype.kind == "f" else np.int64)

    reports = told = None
    if news:
        slopes = np.full((len(rows), BANDS), np.nan)
        with np.errstate(invalid="ignore"):  # a signalling NaN
            slopes[:, :bands] = rows["slopes"]
        reports = RewardReports(**{name: column(name) for name in _NEWS}, slopes=slopes)
    if relayed:
        entries, wrap = np.arange(relayed), column("wrap")[:, None]
        robots = np.where(entries < wrap, column("start")[:, None] + entries, entries - wrap)
        told = RelayedCells(robots, *(column(f"relayed_{name}") for name in _RELAYED))
    offers = Offers(
        first + np.arange(len(rows)), column("cells"), column("scores"), column("authors"),
        no_policies(len(rows)), reports, digests=rows["digests"].astype(np.uint64),
    )  # fmt: skip
    return Update(offers, column("origins"), tick, serial, told)


def checked_update(limits: Limits, update: Update) -> Update:
    offers, told = update.offers, update.relayed
    if bool(offers.news) != limits.has_news or bool(told) != limits.relays:
        raise Dropped("malformed")
    robots = max(offers.robots[-1], offers.authors.max(), told.robots.max() if told else 0)
    cells = max(offers.cells.max(), update.origins.max(), told.cells.max() if told else 0)
    if robots >= MAX_ROBOTS or cells >= limits.cells or max(update.tick, update.serial) >= NEVER:
        raise Dropped("malformed")
    if told and (told.cells.min() < -1 or told.serials.max() >= NEVER):
        raise Dropped("malformed")
    fractions(offers.scores, limits.largest_score, "impossible_score")
    if not offers.news:
        return update
    news = read_news(limits, np.column_stack(list(vars(offers.news).values())))
    return replace(update, offers=replace(offers, news=news))
