"""Moves under a capacity, when there is no world to refuse them."""

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.protocol.agent.reservations import Reservations
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.world.capacity import admitted, nearest_room


class ReservingMover:
    """Hands `mover` only the moves for which there is room. `now` is the robots' time."""

    def __init__(self, mover: GridMover, reservations: Reservations, batch: Batch) -> None:
        self.reservations, self._mover, self._batch = reservations, mover, batch
        self._move: tuple[Stamp, Ints, Ints] | None = None

    def enter(self, cells: Ints, now: float) -> Ints | None:
        """Return where robots that begin in `cells` stand, once that is settled.

        A simulated robot that is restarted may find its cell taken, and then gets the nearest.
        """
        if self._batch.settings.fleet:
            return cells
        while (holdings := self.reservations.poll(now)) is not None:
            cells = np.array(self.reservations.own.cells)
            taken = np.array([cell for each in holdings for cell in each.cells], np.int64)
            placed = nearest_room(self._batch.grid, cells, taken)
            if placed is None or (placed == cells).all():
                return cells
            self.reservations.hold(placed, placed)
        return None

    def request(self, stamp: Stamp, cells: Ints, goals: Ints) -> None:
        self._move = stamp, cells, goals
        self.reservations.hold(cells, goals)

    def is_waiting(self, now: float, port_now: float) -> bool:
        """Start the move that was requested, as soon as it is known where there is room."""
        if not self._move:
            return False
        (stamp, cells, goals), batch = self._move, self._batch
        if (goals != cells).any():
            if (holdings := self.reservations.poll(now)) is None:
                return True
            known = [each.agent + row for each in holdings for row in range(len(each.cells))]
            never_heard = self._mover.absent(np.unique([*batch.robots, *known]), port_now)
            taken = np.array([*never_heard, *(c for each in holdings for c in each.held)], np.int64)
            held = self._mover.held(batch.robots, port_now) | (not self.reservations.may_move(now))
            priorities = batch.draw(Purpose.PRIORITY, stamp.tick)
            goals = admitted(batch.grid, cells, np.where(held, cells, goals), priorities, taken)
            self.reservations.hold(cells, goals)
        self._move = None
        self._mover.dispatch(stamp, batch.robots, goals)
        return False
