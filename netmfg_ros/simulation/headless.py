"""One headless run, kept in memory or written to a run folder."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from netmfg_ros.analysis.metrics import Outcome, Row, measure
from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.files import writing
from netmfg_ros.common.interruption import deferred_signals
from netmfg_ros.learning.experience import Steps
from netmfg_ros.protocol.messages import Readings, State
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.peers import PeerSimulation
from netmfg_ros.simulation.swarm import Simulation
from netmfg_ros.storage.adoptions import Round
from netmfg_ros.storage.checkpoints import load_checkpoint, save_checkpoint
from netmfg_ros.storage.incidents import IncidentLog
from netmfg_ros.storage.paths import Paths
from netmfg_ros.storage.results import ResultWriter
from netmfg_ros.storage.run_folder import RunFolder


@dataclass(frozen=True)
class Result:
    """A finished run.

    `metrics` maps each column of metrics.csv to an array [iteration]. `policies` is
    [robot, cell, action], and `distribution` [cell] is the last iteration's μ̄.
    """

    settings: Settings
    metrics: dict[str, Floats]
    policies: Floats
    distribution: Floats


def simulation_of(settings: Settings) -> Simulation | PeerSimulation:
    simulation = Simulation(settings) if settings.base_station else PeerSimulation(settings)
    for task, rules in zip(settings.all_tasks, simulation.tasks.rules, strict=True):
        if rules.reads and not task.field:
            raise InputError(f"without ROS there are no sensors, so {task.game} needs a `field`")
    return simulation


def simulate(
    settings: Settings, *, out: str | Path | None = None, overwrite: bool = False
) -> Result:
    """Run a swarm without ROS. With `out`, also write a run folder there.

    A folder that holds a run is refused, unless `overwrite` is true.
    """
    simulation = simulation_of(settings)
    rows: list[Row] = []
    if out is None:
        for _ in range(settings.iterations):
            outcome = simulation.iterate()
            rows.append(measure(outcome, simulation.tasks, settings))
    else:
        folder = RunFolder.claim(Path(out), settings, overwrite=overwrite)
        try:
            outcome = run_into(folder, simulation, lambda row, _: rows.append(row))
        finally:
            folder.release()
    metrics = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Result(settings, metrics, outcome.policies, outcome.summary.distribution)


def run_into(
    folder: RunFolder,
    simulation: Simulation | PeerSimulation,
    progress: Callable[[Row, Outcome], None],
) -> Outcome:
    """Run to the end, from the folder's checkpoint if it has one.

    A signal ends the current iteration, saves, and then raises KeyboardInterrupt. A second one
    does not wait.
    """
    settings, checkpoint = simulation.settings, folder.checkpoints / "swarm.npz"
    if checkpoint.exists():
        simulation.restore(load_checkpoint(checkpoint, settings))
    elif any(folder.checkpoints.glob("robot_*.npz")):
        raise InputError(f"{folder.path} was run on ROS. Resume it with 'netmfg swarm'.")
    writer = ResultWriter(folder, settings)
    if simulation.wheels:
        if simulation.iteration and folder.paths.exists():
            simulation.wheels.extend(Paths.load(folder.paths))
        writer.paths = simulation.wheels.paths
        simulation.wheels.tell = IncidentLog(folder.incidents).add

    def watch(event: Steps | State | Readings | Round) -> None:
        if isinstance(event, Round):
            writer.adoptions.add(event)
        elif isinstance(event, State):
            writer.frames.add(event.stamp.tick, event.robots, event.cells[None])
        elif isinstance(event, Readings):
            writer.maps.add(event.stamp.tick, event.cells, event.readings)
        else:
            writer.frames.add(event.first, np.arange(event.cells.shape[1]), event.cells)
            if event.readings is not None:
                writer.maps.add(event.first, event.cells, event.readings)

    with deferred_signals(once=True) as interruption:
        while True:
            try:
                outcome = simulation.iterate(watch)
            except RunError:  # as when a fleet has stopped: the report should show how
                writer.save_pictures()
                raise
            row = measure(outcome, simulation.tasks, settings)
            writer.add(row)
            writer.frames.want(outcome.summary.iteration, outcome.activity.wanted)
            progress(row, outcome)
            if simulation.iteration == settings.iterations:
                writer.save(outcome)
                shutil.rmtree(folder.checkpoints, ignore_errors=True)
                return outcome
            stopping = interruption.signal
            if stopping or writer.save_is_due():
                writer.save(outcome)
                with writing(checkpoint):
                    folder.checkpoints.mkdir(exist_ok=True)
                save_checkpoint(checkpoint, settings, simulation.state())
            if stopping:
                raise KeyboardInterrupt(stopping)
