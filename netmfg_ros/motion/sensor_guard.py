"""Tells a sensor's good readings from its faults."""

import math

from netmfg_ros.motion.fleet.sensor import Sensor

_OVERSHOOT = 0.1
"""The part of its range by which a value may lie outside, and still read as the nearer end."""
_MESSAGES = 20
"""A value that changed in so many messages in a row, and then repeats as often, is stuck."""
_REMEMBERED = 10.0
"""Seconds for which a bad value is complained of, so that a sensor that flickers is named once."""


class SensorGuard:
    """Call `hear` for each message, and `step` once per control period, with the robot's time.

    A reading of 0 is never taken for stuck, since it is what most sensors give in the dark.
    """

    def __init__(self, sensor: Sensor, topic: str) -> None:
        self._sensor, self._topic = sensor, topic
        #: The latest good reading, or NaN if there is none to use, and the cell that it is of.
        self.reading, self.cell = math.nan, -1
        #: What is wrong, if anything, and one word for that.
        self.trouble = self.fault = ""
        self._new = self._value = math.nan
        self._began = self._heard = self._good = self._bad = -math.inf
        self._refusal = "", ""
        self._values = self._changes = self._repeats = 0
        self._same_in: set[int] = set()

    @property
    def is_waiting(self) -> bool:
        """Whether it is too early to say anything."""
        return math.isnan(self.reading) and not self.fault

    @property
    def unvaried(self) -> int:
        """How often the value has come again, if it has never changed."""
        return self._repeats * (self._values == 1)

    def hear(self, value: float, now: float) -> None:
        self._heard, reading = now, self._sensor.reading(value)
        if not -_OVERSHOOT <= reading <= 1 + _OVERSHOOT:
            ends = "[{:g}, {:g}]".format(*self._sensor.range)
            outside = (
                "out of range",
                f"is out of range: it gives {value:g}, and sensor_range is {ends}",
            )
            self._refusal, self._bad = ("NaN", "gives NaN") if math.isnan(value) else outside, now
            return
        if value == self._value:
            self._repeats += 1
        else:
            self._values += 1
            self._changes = 1 if self._repeats else self._changes + 1
            self._value, self._repeats, self._same_in = value, 0, set()
        self._new, self._good = min(max(reading, 0.0), 1.0), now

    def step(self, cell: int, now: float) -> None:
        if not self._began <= now or self._began == -math.inf:
            self._began = now
        if not math.isnan(self._new):
            self.reading, self.cell, self._new = self._new, cell, math.nan
            self._same_in.add(cell)
        timeout, fault = self._sensor.timeout, ("", "")
        if abs(now - max(self._heard, self._began)) > timeout:
            fault = "silent", f"is silent: nothing has come for {timeout:g} s"
        elif self._is_stuck():
            fault = "stuck", f"is stuck at {self._value:g}"
        elif abs(now - self._bad) <= _REMEMBERED:
            fault = self._refusal
        if fault[0] == "stuck" or abs(now - self._good) > timeout:
            self.reading = math.nan
        self.fault, self.trouble = fault[0], fault[1] and f"its sensor on {self._topic} {fault[1]}"

    def _is_stuck(self) -> bool:
        limit = self._sensor.stuck_after
        froze = min(self._changes, self._repeats) >= _MESSAGES
        return (froze or len(self._same_in) >= limit) and limit > 0 < self._sensor.reading(
            self._value
        )
