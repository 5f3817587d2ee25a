"""Finds out what a bag lacks, from the counts that senders published."""

import contextlib
from collections import defaultdict
from pathlib import Path

from netmfg_ros.bags.runs import BagRuns, Span
from netmfg_ros.common.arrays import Floats
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.loss_counter import LossCounter
from netmfg_ros.protocol.topics import COUNTED, SENT_BEFORE_A_RUN, TOPICS
from netmfg_ros.storage.losses import Losses, describe_losses

_IN_BAGS = COUNTED - {m.FleetPacket}
_EPOCH = 3
"""Its place in a table's header."""


def loss_notes(bags: BagRuns, span: Span) -> list[str]:
    """Say what the bag lacks, and what the observers that worked out its metrics lost."""
    counter, observers = LossCounter(), dict[int, Losses]()
    replayed: dict[type, dict[int, Path]] = defaultdict(dict)
    for kind in _IN_BAGS:
        counter.watch(TOPICS[kind].name)
    for time, kind, data in bags.payloads(span, (*_IN_BAGS, m.SentCounts, Losses)):
        with contextlib.suppress(m.Dropped, TypeError, AttributeError, IndexError):
            if kind is m.SentCounts:
                counter.on_counts(wire.decode_text(m.SentCounts, data), time)
            elif kind is Losses:
                losses = wire.decode_text(Losses, data)
                observers[losses.session] = losses
            elif kind in SENT_BEFORE_A_RUN and not data[_EPOCH]:
                continue
            elif not (TOPICS[kind].latched and _is_replayed(data, bags, replayed[kind])):
                counter.add(TOPICS[kind].name)
    others = [losses for losses in observers.values() if losses.role != "recorder"]
    notes = [note for losses in others for note in losses.notes()]
    if lost := counter.lost():
        notes.append(f"The bag lacks {describe_losses(lost, counter.sent())}.")
    return notes


def _is_replayed(data: str | Floats, bags: BagRuns, seen: dict[int, Path]) -> bool:
    """A latched topic gives its history again to a recorder that is started again, in a new bag."""
    digest, bag = (
        hash(data if isinstance(data, str) else data.tobytes()),
        bags.reader.reading.parent,
    )
    return seen.setdefault(digest, bag) != bag
