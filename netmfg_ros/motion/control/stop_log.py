"""Which of a controller's stops are worth telling the operator of."""

from netmfg_ros.motion.control.controller import Controller
from netmfg_ros.motion.stops import ROUTINE, Stop

_REPEAT_AFTER = 10.0
"""Seconds without a kind of stop, after which it is told again."""
_FIRST_SCAN = 1.0
_STARTING_LASER = (Stop.NO_SCAN, Stop.OLD_SCAN, Stop.BLIND)


class StopLog:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._periods: dict[tuple[Stop, bool], tuple[float, float]] = {}
        self._told: set[tuple[Stop, bool]] = set()

    def describe(self, stop: Stop | None) -> str:
        """Say why the robot stands. An emergency stop does not hide a distrusted pose."""
        guard = self._controller.guard
        if guard.fault:
            return f"{guard.fault}{' (held until released)' * guard.latched}"
        return stop.value if stop else ""

    def begun(self, stop: Stop | None, now: float) -> str:
        """Call at every step. Return the description of a stop that has just begun."""
        guard = self._controller.guard
        if (stop := guard.fault.stop if guard.fault else stop) is None or stop in ROUTINE:
            return ""
        began, last = self._periods.get(key := (stop, guard.latched), (now, now))
        if abs(now - last) > _REPEAT_AFTER:
            began = now
            self._told.discard(key)
        self._periods[key] = began, now
        if key in self._told or (stop in _STARTING_LASER and now - began < _FIRST_SCAN):
            return ""
        self._told.add(key)
        return self.describe(stop)
