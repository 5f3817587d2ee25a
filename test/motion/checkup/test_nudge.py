"""The doctor's nudge on simulated bases: its lines must put the fleet file right."""

import math
from dataclasses import replace

import pytest
import yaml
from support.fleets import write_fleet

from netmfg_ros import load_settings
from netmfg_ros.motion.checkup.at_rest import review
from netmfg_ros.motion.checkup.nudge import Nudge
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.reading import Calibration, Sighting
from netmfg_ros.motion.simulated.bases import Bases


class Rig:
    """`truth` is what the pose source is really like. Every hold lasts `overrun` too long."""

    def __init__(self, file, truth, overrun):
        self._overrun = overrun
        fleet, self._file, self._truth = file.fleet, file, truth
        self.bases = Bases(fleet.bodies, fleet.starts, file.bases, arena=fleet.arena)
        self._traces = {}

    def now(self):
        return self.bases.time

    def hold(self, robot, command, seconds):
        steps = round((seconds + self._overrun) / 0.05)
        for _ in range(steps):
            if command:
                self.bases.command(robot, command)
            self.bases.advance(0.05)
            for n, wires in enumerate(self._file.wiring):
                if reading := self.bases.reading(n, self._truth, 0):
                    seen = wires.calibration.sighting(reading)
                    self._traces.setdefault(n, []).append((self.bases.time, seen))

    def traces(self):
        traces, self._traces = self._traces, {}
        return traces


def nudged(folder, truth=None, defaults=None, overrun=0, **simulation):
    file = load_fleet(
        load_settings(write_fleet(folder, defaults=defaults or {}, simulation=simulation))
    )
    rig = Rig(file, truth or Calibration(), overrun)
    rig.hold(0, None, 1)
    findings = list(Nudge(rig, file, 0).findings())
    fixes = {key: value for each in findings for key, value in each.fix.items()}
    return findings, yaml.safe_load(yaml.safe_dump(fixes)), rig.bases


def test_a_healthy_robot_gets_only_notes_and_ends_where_it_began(tmp_path):
    findings, fixes, bases = nudged(tmp_path)
    assert {each.weight for each in findings} == {"note"} and not fixes
    delay, *rest = map(str, findings)
    assert float(delay.split()[-2]) == pytest.approx(0.1, abs=0.05)
    assert rest[0] == "its base stops by itself" and rest[2] == "its base reverses"
    assert bases.true_pose(0) == pytest.approx((0.4, 0.4, 0), abs=0.15)
    assert math.dist(bases.true_pose(0)[:2], (0.4, 0.4)) < 0.02


def test_a_busy_computer_is_not_taken_for_a_wrong_scale_or_a_late_pose(tmp_path):
    findings, fixes, _ = nudged(tmp_path, overrun=0.35)
    assert {each.weight for each in findings} == {"note"} and not fixes
    assert float(str(findings[0]).split()[-2]) == pytest.approx(0.1, abs=0.05)


@pytest.mark.parametrize(
    ("truth", "fix"),
    [
        ({"offset": Pose(0, 0, -math.pi / 2)}, {"pose_offset": [0, 0, -1.57]}),
        ({"offset": Pose(0.08, -0.04, 0)}, {"pose_offset": [0.08, -0.04, 0]}),
        ({"scale": 0.001}, {"pose_scale": 0.001}),
        ({"up_axis": "y"}, {"up_axis": "y"}),
    ],
)
def test_the_lines_that_it_prints_put_it_right(tmp_path, truth, fix):
    source = replace(Calibration(), **truth)
    findings, fixes, _ = nudged(tmp_path, source)
    assert fixes == {key: pytest.approx(value, abs=0.02) for key, value in fix.items()}
    assert "problem" in {each.weight for each in findings}
    assert {each.weight for each in nudged(tmp_path, source, fixes)[0]} == {"note"}


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("no_reverse", "its base does not reverse"),
        ("late", "too late to drive on"),
        ("mirrored", "an axis is mirrored"),
        ("frozen", "no pose moved"),
        ("swapped", "the pose of robot_1 moved"),
    ],
)
def test_it_names_what_it_finds(tmp_path, fault, said):
    findings, *_ = nudged(tmp_path, faults=[{"kind": fault, "robot": 0, "other": 1}])
    assert any(said in each.text and each.weight == "problem" for each in findings)


def test_poses_that_stop_coming_end_the_nudge(tmp_path):
    findings, _, bases = nudged(
        tmp_path, faults=[{"kind": "late", "robot": 0, "at": 2, "size": 99}]
    )
    bases.advance(0.4)
    assert str(findings[-1]) == "its poses stopped coming while it was nudged"
    assert not any(bases.velocity(0))


def test_a_base_without_a_timeout_is_found_and_left_standing(tmp_path):
    findings, _, bases = nudged(tmp_path, command_timeout=0)
    assert any("does not stop by itself" in each.text for each in findings)
    assert not any(bases.velocity(0))


@pytest.mark.parametrize(
    ("seen", "said", "fix"),
    [
        (
            Sighting(Pose(0.4, 1.1, 0)),
            "warning: it is 0.70 m from its start",
            {"start": [0.4, 1.1, 0]},
        ),
        (Sighting(Pose(1.2, 1.25, 0)), "its pose lies on top of that of robot_1", {}),
        (Sighting(Pose(0.4, 0.4, 0), tilt=1.0), "the axes are wrong", {"up_axis": "y"}),
        (Sighting(Pose(40, 41, 0)), "the scale is wrong", {"pose_scale": 0.01}),
        (Sighting(Pose(0, 0, 0), foreign_frame="tb3_0/odom"), "the pose is in another frame", {}),
        (Sighting(Pose(0.4, 0.4, 1.6)), "warning: it faces 92°", {}),
    ],
)
def test_what_shows_at_rest(tmp_path, seen, said, fix):
    file = load_fleet(load_settings(write_fleet(tmp_path)))
    poses = {0: seen, 1: Sighting(file.fleet.starts[1])}
    findings = review(file, 0, poses, on_starts=True, proven=False)
    assert [each.fix for each in findings if str(each).startswith(said)] == [fix]
