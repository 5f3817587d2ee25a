"""The finest grids that a floor allows a fleet."""

import math
from collections.abc import Iterator, Sequence

from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.fleet.places import least_cell_size

_CAPACITIES = (1, 2, 4)


def what_fits(
    length: float, breadth: float, bodies: Sequence[Body], settings: DrivingSettings, capacity: int
) -> Iterator[str]:
    """Yield a line each for some capacities, the one in use, and none."""
    robots, radius = len(bodies), max(body.radius for body in bodies)
    yield (
        f"On {length:g} x {breadth:g} m, for {robots} robot{'s' * (robots > 1)} of radius "
        f"{radius:g} m with a margin of {settings.margin:g} m:"
    )
    for each in [*sorted(n for n in {*_CAPACITIES, capacity} if 0 < n < robots), 0]:
        size = least_cell_size(bodies, settings, each)
        width, height = (math.floor(side / size + 1e-9) for side in (length, breadth))
        grid = f"{width}x{height} cells" if width * height else "no cell"
        short = ", which is too few" * (0 < each * width * height < robots)
        yield f"  capacity {each} needs cells of {size:.2f} m, and gives {grid}{short}"
