"""What the parts of one learner share."""

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.learning.routes import Routes
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.settings.schema import Settings


class Batch:
    """Some robots, by number, and all that they know before they start. Nothing here changes."""

    def __init__(self, settings: Settings, robots: Ints) -> None:
        self.settings = settings
        self.robots = robots
        self.schedule = Schedule.of(settings)
        self.grid = settings.make_grid()
        self.routes = Routes(self.grid)
        self.keys = {purpose: streams(settings.seed, purpose, robots) for purpose in Purpose}

    def __len__(self) -> int:
        return len(self.robots)

    def draw(self, purpose: Purpose, time: int) -> Floats:
        """Return each robot's uniform draw for this purpose and time."""
        return uniform(self.keys[purpose], time)
