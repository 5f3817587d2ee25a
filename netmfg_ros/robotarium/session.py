"""What an exported script does on the Robotarium."""

import functools
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from netmfg_ros.analysis.metrics import Outcome, Row
from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import RunError
from netmfg_ros.experiments.trial_files import Files, unpacked
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.robotarium.floor import RobotariumFloor
from netmfg_ros.robotarium.limits import STEP
from netmfg_ros.settings.load import settings_from_text
from netmfg_ros.simulation.headless import run_into
from netmfg_ros.simulation.peers import PeerSimulation
from netmfg_ros.storage.packed_run import pack_run
from netmfg_ros.storage.run_folder import RunFolder

RESULTS = Path("netmfg_run.npy")
_SPEED_SPREAD = 1.2
"""Agents with the same pace would all work in the same step, and make that one late."""


def run(make_testbed: Callable[[Floats], Any], config: str, files: Files, data: Files) -> None:
    """`make_testbed` gets the starts as [(x, y, heading), robot], and returns a `Robotarium`."""
    stored = settings_from_text(config, "the exported settings")
    stored = replace(stored, speed_spread=max(stored.speed_spread, _SPEED_SPREAD))
    with unpacked(stored, files, data) as settings, tempfile.TemporaryDirectory() as scratch:
        fleet = load_fleet(settings).fleet
        testbed = make_testbed(np.array(fleet.starts).T)
        simulation = PeerSimulation(settings, functools.partial(RobotariumFloor, testbed))
        floor = simulation.wheels.floor if simulation.wheels else None
        assert isinstance(floor, RobotariumFloor)
        floor.bus.log = lambda process, text: print(f"{floor.time:.1f} s {process}: {text}")
        folder = RunFolder.claim(Path(scratch), stored)
        draw = _projector(testbed, fleet.arena)
        draw(simulation.tasks.in_iteration(0).wanted)

        def progress(row: Row, outcome: Outcome) -> None:
            figures = ", ".join(f"{k} {row[k]:.3g}" for k in ("mean_reward", "misplaced_share"))
            print(f"{floor.time:.1f} s iteration {simulation.iteration}: {figures}", flush=True)
            draw(simulation.tasks.in_iteration(simulation.iteration).wanted)
            pack_run(folder.path, RESULTS)  # in case they cut the run short

        try:
            run_into(folder, simulation, progress)
        except RunError as error:
            print(f"The run ends early: {error}")
        finally:
            floor.halt()
            pack_run(folder.path, RESULTS)
            folder.release()
    busy = np.array(floor.busy)
    print(
        f"Saved {RESULTS}. The script took {1e3 * busy.mean():.0f} ms of each step of "
        f"{1e3 * STEP:.0f} ms, and made the run {np.maximum(busy / STEP, 1).mean() - 1:.1%} longer."
    )
    testbed.debug()


def _projector(testbed: Any, arena: Arena) -> Callable[[Floats | None], None]:
    """Return a function that shows the walls and the wanted shares. Their figure is projected."""
    if not testbed.show_figure:
        return lambda wanted: None
    box, colours = arena.bounds, np.ones((arena.height, arena.width, 3))
    extent = box.left, box.right, box.bottom, box.top
    image = testbed._axes_handle.imshow(  # their examples draw through this attribute too
        colours, extent=extent, origin="lower", interpolation="nearest", zorder=0
    )

    def draw(wanted: Floats | None) -> None:
        cells = colours.reshape(-1, 3)
        cells[:] = 1 if wanted is None else 1 - np.outer(wanted / wanted.max(), (0.0, 0.2, 0.8))
        cells[list(arena.walls)] = 0.3
        image.set_data(colours)

    return draw
