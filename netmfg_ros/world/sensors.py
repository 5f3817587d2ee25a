"""Simulated sensors, and the map that readings add up to."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints, Words
from netmfg_ros.games.field import Field
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.settings.schema import Settings

Sense = Callable[[Field, int, Ints], Floats]
"""Gives the readings of some robots, from the simulated field, the tick and their cells."""


def _normal(keys: Words, time: int) -> Floats:
    """Box and Muller's transform."""
    length = np.sqrt(-2 * np.log1p(-uniform(keys, 2 * time)))
    return np.asarray(length * np.cos(2 * np.pi * uniform(keys, 2 * time + 1)))


class SimulatedSensors:
    """Each robot reads a sample of its own cell, plus its own bias and fresh noise."""

    def __init__(self, settings: Settings, robots: Ints) -> None:
        sample, noise, bias = (
            streams(settings.seed, purpose, robots)
            for purpose in (Purpose.SAMPLE, Purpose.NOISE, Purpose.BIAS)
        )
        self._sample_keys, self._noise_keys, self._noise = sample, noise, settings.sensor_noise
        self._biases = settings.sensor_bias * _normal(bias, 0)

    def read(self, field: Field, time: int, cells: Ints) -> Floats:
        readings = field.draw(cells, uniform(self._sample_keys, time)) + self._biases
        if self._noise:
            readings += self._noise * _normal(self._noise_keys, time)
        return readings.clip(0.0, 1.0)


@dataclass(frozen=True)
class MeasuredMap:
    """The sum and the number of the readings taken in each cell, as [cell]."""

    sums: Floats
    counts: Floats

    @classmethod
    def empty(cls, cells: int) -> "MeasuredMap":
        return cls(np.zeros(cells), np.zeros(cells))

    def add(self, cells: Ints, readings: Floats) -> None:
        """NaN is no reading."""
        taken = ~np.isnan(readings)
        self.sums[:] += np.bincount(cells[taken], readings[taken], len(self.sums))
        self.counts[:] += np.bincount(cells[taken], minlength=len(self.sums))

    @property
    def means(self) -> Floats:
        """NaN where nothing has been read."""
        return np.where(self.counts > 0, self.sums / np.maximum(self.counts, 1), np.nan)
