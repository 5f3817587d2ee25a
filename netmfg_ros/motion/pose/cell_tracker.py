"""A robot's cell from its noisy position."""

from netmfg_ros.motion.fleet.arena import Arena


class CellTracker:
    """Keeps a cell until the position is more than `hysteresis` metres outside it."""

    def __init__(self, arena: Arena, *, hysteresis: float) -> None:
        self.cell: int | None = None
        self._arena = arena
        self._hysteresis = hysteresis
        self._box = arena.bounds

    def update(self, x: float, y: float) -> int:
        """Take a finite position and return the cell. Outside the arena it is the nearest one."""
        if self.cell is None or self._box.depth(x, y) < -self._hysteresis:
            self.cell = self._arena.cell_at(x, y)
            self._box = self._arena.box(self.cell)
        return self.cell
