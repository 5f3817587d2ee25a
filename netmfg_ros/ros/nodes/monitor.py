"""The monitor node: measures the run and writes the run folder. The swarm runs without it."""

import math

import numpy as np

from netmfg_ros.analysis.metrics import Outcome, measure, summary_row
from netmfg_ros.common.files import write_text
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import standard_topics
from netmfg_ros.protocol.assembler import Assembler
from netmfg_ros.protocol.backpressure import observer_timeout
from netmfg_ros.protocol.fleet_radio import FleetRadio
from netmfg_ros.protocol.topics import backlog
from netmfg_ros.ros.runtime.float_topics import FloatTopics
from netmfg_ros.ros.runtime.observer_node import ObserverNode
from netmfg_ros.ros.visualisation.pictures import Pictures
from netmfg_ros.storage.adoptions import Round
from netmfg_ros.storage.incidents import IncidentLog
from netmfg_ros.storage.losses import Losses, append_losses
from netmfg_ros.storage.paths import Paths
from netmfg_ros.storage.results import ResultWriter
from netmfg_ros.storage.run_folder import RunFolder
from netmfg_ros.world.task_schedule import TaskSchedule


class Monitor(ObserverNode):
    def __init__(self) -> None:
        super().__init__("monitor", "out")
        self.folder = RunFolder.join(self.own["out"], self.settings)
        self._tasks = TaskSchedule(self.settings)
        accelerator.kernels(self.settings.robots)  # compile now, not while messages pile up
        self._writer = ResultWriter(self.folder, self.settings)
        self._assembler = Assembler(timeout=self.settings.deadline)
        self._unsaved: Outcome | None = None
        self._logged = -math.inf
        self._last_progress = 0.0
        fleet = load_fleet(self.settings) if self.settings.fleet else None
        self._pictures = Pictures(self, self._tasks.grid, fleet)
        layout, namespace = self._pictures.layout, self.get_namespace()
        write_text(self.folder.rviz, layout.rviz_layout(namespace, with_field=self._tasks.reads))
        self._metrics = FloatTopics(self, standard_topics.metric_topics(self.settings))
        self._rewards = FloatTopics(self, standard_topics.reward_topics(self.settings))
        self._reward_limiter = standard_topics.RateLimiter(
            standard_topics.Thinning.of(self.settings).rewards
        )
        self._radio: FleetRadio | None = None
        if fleet:
            earlier = Paths.load(self.folder.paths) if self.folder.paths.exists() else None
            self._writer.paths = Paths.of(fleet.fleet, earlier)
            depth = backlog(m.Position, self.settings)
            self._radio = FleetRadio(self, None, {m.Position: self._on_position}, depth=depth)
            self.listen(Incident, IncidentLog(self.folder.incidents).add, depth=10_000)
        if not self.settings.base_station:
            self.listen(Losses, self._on_others_losses, depth=100)
        self.advertise(m.Metrics, m.TaskMetrics)
        self.listen(m.State, self._on_state, depth=backlog(m.State, self.settings))
        self.listen(m.Report, self._on_report, depth=backlog(m.Report, self.settings))
        self.listen(m.IterationSummary, self._on_summary, depth=10_000)
        self.listen(m.TaskSummary, self._on_task, depth=10_000)
        self.listen(m.Adoption, self._on_adoption, depth=backlog(m.Adoption, self.settings))
        if self._tasks.reads:
            self.listen(m.Readings, self._on_readings, depth=backlog(m.Readings, self.settings))

    def _on_others_losses(self, losses: Losses) -> None:
        if losses.role == "scribe":  # which has no folder to write to
            self.on_losses(losses)

    def on_losses(self, losses: Losses) -> None:
        append_losses(self.folder.losses, losses)

    def _check_run(self, stamp: m.Stamp) -> None:
        if self.run() not in (0, stamp.run):
            raise m.Dropped("other_run")

    def _on_adoption(self, adoption: m.Adoption) -> None:
        self._check_run(adoption.stamp)
        self._writer.adoptions.add(Round(adoption.stamp.tick, adoption.robots, adoption.sources))

    def _on_readings(self, step: m.Readings) -> None:
        self._check_run(step.stamp)
        self._writer.maps.add(step.stamp.tick, step.cells, step.readings)
        self._pictures.measured_map = self._writer.maps.at(step.stamp.tick)

    def _on_task(self, task: m.TaskSummary) -> None:
        self._assembler.on_task(task, self.now)

    def _on_state(self, state: m.State) -> None:
        self._check_run(state.stamp)
        self._pictures.state, shown = state, len(self._rewards)
        if self._reward_limiter.admits(shown, self.now):
            robots, rewards = state.robots[:shown].tolist(), state.rewards[:shown].tolist()
            self._rewards.publish(dict(zip(robots, rewards, strict=True)))
        self._writer.frames.add(state.stamp.tick, state.robots, state.cells[None])
        if self._writer.paths:
            self._writer.paths.reach(self.sent_at / 1e9, state.stamp.tick)

    def _on_position(self, position: m.Position) -> None:
        robot, x, y = int(position.beacon.robot), position.beacon.x, position.beacon.y
        if self._writer.paths and robot < self.settings.robots:
            self._pictures.measured[robot] = x, y, position.beacon.heading
            self._writer.paths.add(robot, self.sent_at / 1e9, Pose(x, y, position.beacon.heading))

    def _on_report(self, report: m.Report) -> None:
        self._assembler.on_report(report, self.now)

    def _on_summary(self, summary: m.IterationSummary) -> None:
        self._assembler.on_summary(summary, self.now)

    def process(self) -> None:
        self._measure(self.now)
        if self._unsaved and self._writer.save_is_due():
            self._save()
        self._pictures.poll()
        if self._radio:
            self._radio.poll()
        if not self.finished:
            self._last_progress = self.listened

    def is_complete(self) -> bool:
        """Give up on the last iteration once its summary is long overdue."""
        if self._writer.last_iteration == self.settings.iterations - 1:
            return self.all_arrived
        overdue = self.listened - self._last_progress > observer_timeout(self.settings)
        return overdue and not self._assembler

    def _measure(self, now: float) -> None:
        self._assembler.run = self.run() or self._assembler.run
        for stamp, summary, activity, outcome in self._assembler.ready(now):
            if (rules := self._tasks.at(stamp.tick - 1)).reads and not rules.field:
                rules.mean_readings = np.fmax(self._writer.maps.at(stamp.tick - 1).means, 0.0)
            if outcome:
                row, self._unsaved = measure(outcome, self._tasks, self.settings), outcome
                self._pictures.policy = outcome.policies.mean(axis=0)
            elif summary.iteration > self._writer.last_iteration:
                row = summary_row(summary, activity, self.settings)
            else:
                continue  # history that the world replays to a restarted monitor
            self._writer.add(row)
            self._last_progress = self.listened
            self.show_alive()
            self._writer.frames.want(summary.iteration, activity.wanted)
            self._metrics.publish(row)
            self.send(m.TaskMetrics(stamp, row))
            self.send(m.Metrics(stamp, row))
            if self.now - self._logged >= 1 or stamp.tick == Schedule.of(self.settings).ticks:
                self._logged = self.now
                self.get_logger().info(
                    f"iteration {summary.iteration + 1}/{self.settings.iterations}: "
                    f"{summary.robots} robots, mean_reward {summary.mean_reward:.3f}"
                )

    def _save(self) -> None:
        outcome, self._unsaved = self._unsaved, None
        if outcome:
            self._writer.save(outcome)

    def health(self) -> tuple[str, dict[str, object]]:
        trouble, values = super().health()
        return trouble, values | {"iteration": self._writer.last_iteration}

    def close(self) -> None:
        self._measure(self.now)
        self._save()
        self._pictures.draw()
        if self.done:
            self._writer.save_pictures()
        super().close()


NODE = Monitor
