"""Policy evaluation by temporal differences (the paper's Algorithms 1 and 2).

`q` is [robot, cell, action] and is updated in place.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints, Words
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.draws import Purpose, words
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.experience import Buffer
from netmfg_ros.learning.mirror_ascent import entropy_bonus
from netmfg_ros.learning.scores import largest_reward
from netmfg_ros.settings.schema import Settings

_ARRAYS_PAY_OFF = 32
"""Robots. For fewer, Python lists are quicker than NumPy's cost per call."""


class OnlineEvaluator(Evaluator):
    """Algorithm 1: each transition is used once."""

    def action_values(self, rows: Ints, policy: Floats, buffer: Buffer, iteration: int) -> Floats:
        s = self.batch.settings
        q, buffer = _start(policy, buffer, s)
        rates = np.full(len(buffer.pairs), s.td_rate)
        if s.td_offset:
            rates = falling_rates(len(rates), offset=s.td_offset, discount=s.discount)
        online(q, buffer, rates=rates, discount=s.discount)
        return q


class ReplayEvaluator(Evaluator):
    """Algorithm 2: the buffer is replayed L times."""

    def action_values(self, rows: Ints, policy: Floats, buffer: Buffer, iteration: int) -> Floats:
        s = self.batch.settings
        q, buffer = _start(policy, buffer, s)
        keys = words(self.batch.keys[Purpose.SHUFFLE][rows], iteration)
        replay(q, buffer, keys, passes=s.replay_passes, rate=s.td_rate, discount=s.discount)
        return q


def _start(policy: Floats, buffer: Buffer, settings: Settings) -> tuple[Floats, Buffer]:
    """Return Q_max everywhere, and the buffer with the entropy bonus added to its rewards."""
    if (bonus := entropy_bonus(policy, settings.entropy)) is not None:
        earned = buffer.rewards + bonus[np.arange(len(policy)), buffer.pairs // ACTIONS]
        buffer = Buffer(buffer.pairs, earned, buffer.next_pairs)
    return np.full(policy.shape, largest_reward(settings) / (1 - settings.discount)), buffer


def falling_rates(samples: int, *, offset: float, discount: float) -> Floats:
    """Return the theorems' β_m = 2 / ((1 - γ)(t_0 + m - 1)), for m from 0."""
    return 2 / ((1 - discount) * (offset + np.arange(samples) - 1))


def online(q: Floats, buffer: Buffer, *, rates: Floats, discount: float) -> None:
    """Use each transition once, in order, with its own rate."""
    for part in _parts(q, buffer):
        part.sweep(rates.tolist(), discount)
        part.store()


def replay(
    q: Floats, buffer: Buffer, keys: Words, *, passes: int, rate: float, discount: float
) -> None:
    """Make `passes` passes over the buffer, each after a shuffle drawn from `keys` [robot]."""
    samples = len(buffer.pairs)
    if compiled := accelerator.kernels(len(q)):
        flat = q.reshape(len(q), -1)
        arrays = (buffer.pairs, buffer.rewards, buffer.next_pairs)
        accelerator.in_threads(
            lambda rows: compiled.replay(
                flat[rows], *(a[:, rows] for a in arrays), keys[rows], passes, rate, discount
            ),
            len(q),
            steps_each=passes * samples,
        )
        return
    for part in _parts(q, buffer):
        for number in range(passes):
            part.shuffle(swaps(keys[part.rows], number, samples))
            part.sweep([rate] * samples, discount)
        part.store()


def swaps(keys: Words, number: int, samples: int) -> Ints:
    """Return, as [position, robot], whom Fisher-Yates swaps each position with in one pass.

    A word serves two positions, half a buffer apart.
    """
    half = (samples + 1) // 2
    drawn = words(keys, number * half + np.arange(half)[:, None])
    bits = np.concatenate([drawn & np.uint64(0xFFFFFFFF), drawn >> np.uint64(32)])[:samples]
    position = np.arange(samples)[:, None]
    return position + (bits.astype(np.int64) * (samples - position) >> 32)


class _Part:
    """Some robots' tables and buffers, flattened so that one loop serves two cases.

    For one robot an index is an int into lists. For many it is an array with an entry per robot.
    """

    def __init__(self, q: Floats, buffer: Buffer, rows: slice) -> None:
        self.rows = rows
        self._target = q[rows]
        self._robots = len(self._target)
        table = np.arange(self._robots) * q[0].size
        slots = np.arange(len(buffer.pairs) * self._robots)
        self._q = self._flat(self._target)
        self._pairs = self._flat(buffer.pairs[:, rows] + table)
        self._rewards = self._flat(buffer.rewards[:, rows])
        self._next_pairs = self._flat(buffer.next_pairs[:, rows] + table)
        self._order = self._flat(slots)
        self._positions = self._indices(slots.reshape(-1, self._robots))

    def _flat(self, array: Floats | Ints) -> Any:
        return array.ravel().tolist() if self._robots == 1 else array.flatten()

    def _indices(self, array: Ints) -> Any:
        return array.ravel().tolist() if self._robots == 1 else list(array)

    def shuffle(self, partners: Ints) -> None:
        order = self._order
        others = self._indices(partners * self._robots + np.arange(self._robots))
        for i, j in zip(self._positions, others, strict=True):
            order[i], order[j] = order[j], order[i]

    def sweep(self, rates: list[float], discount: float) -> None:
        q, pairs, rewards, next_pairs = self._q, self._pairs, self._rewards, self._next_pairs
        for position, rate in zip(self._positions, rates, strict=True):
            sample = self._order[position]
            pair = pairs[sample]
            old = q[pair]
            q[pair] = old - rate * (old - rewards[sample] - discount * q[next_pairs[sample]])

    def store(self) -> None:
        self._target[:] = np.reshape(self._q, self._target.shape)


def _parts(q: Floats, buffer: Buffer) -> Iterator[_Part]:
    size = len(q) if len(q) >= _ARRAYS_PAY_OFF else 1
    return (_Part(q, buffer, slice(first, first + size)) for first in range(0, len(q), size))
