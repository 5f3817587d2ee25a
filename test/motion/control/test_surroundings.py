"""Walls, and things that only a laser knows of."""

import numpy as np
import pytest
from support.lab import Lab

from netmfg_ros import RunError, load_settings, simulate
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault


@pytest.mark.parametrize("engine", ["kinematic", "mujoco"])
def test_a_crowd_goes_round_walls_to_a_cell_behind_them(engine):
    arena = Arena(width=3, height=3, cell_size=0.9, walls=(1, 4))
    fleet = Fleet.in_cells(arena, [Body()] * 6, [0, 0, 0, 2, 2, 2])
    simulated = Lab(fleet, base_settings=BaseSettings(engine=engine), move_timeout=90)
    assert simulated.drive([2, 2, 2, 0, 0, 0]).tolist() == [2, 2, 2, 0, 0, 0]
    assert simulated.incidents == []
    assert min(arena.depth(x, y) for x, y in simulated.paths.reshape(-1, 2)) > 0.1


def test_a_fleet_learns_among_walls():
    """In about one seed of four, three robots need longer to find the cell behind the wall."""
    given, misplaced = (
        {"robots": 3, "walls": ".../.#.", "shape": "#.#/.../.#.", "iterations": 5},
        [],
    )
    for seed in range(3):
        result = simulate(settings := load_settings("arena", **given, seed=seed))
        assert settings.walls == (4,) and result.distribution[4] == 0
        misplaced.append(result.metrics["misplaced_share"][-2:].min())
    assert np.median(misplaced) <= 0.05


def with_laser(*faults):
    fleet = Fleet(Arena(width=3, height=1, cell_size=0.9), [Body()], [Pose(0.45, 0.45)])
    laser = {"scan_topic": "scan", "scan_offset": (-0.03, 0, 1.57)}
    return Lab(fleet, BaseSettings(faults=faults), wiring=[laser])


def test_a_robot_waits_for_a_box_to_be_taken_away():
    simulated = with_laser(StagedFault("box", until=20, place=(1.3, 0.45)))
    simulated.set_goals([2])
    simulated.wait(19)
    assert 0.5 < simulated.paths[:, 0, 0].max() < 1.05
    assert simulated.drive([2]).tolist() == [2]
    assert [each.text for each in simulated.incidents] == ["something is in the way"]


def test_a_robot_does_not_drive_with_a_dead_laser():
    simulated = with_laser()
    simulated.set_goals([2])
    simulated.wait(5)
    simulated.floor.silent.add(("scan", 0))
    simulated.wait(4)
    assert not any(simulated.bases.velocity(0))
    assert [each.text for each in simulated.incidents] == ["the laser is silent"]


def test_without_ros_a_stopped_fleet_ends_the_run_and_says_why(tmp_path):
    (path := tmp_path / "lab.yaml").write_text(
        "arena: {width: 2, height: 2, cell_size: 0.8}\nsettings: {robots: 1}\n"
        "driving: {check_poses: false}\n"
        "simulation: {faults: [{kind: jump, robot: 0, at: 3, size: 5}]}\n"
    )
    with pytest.raises(RunError, match="robot_0 left the arena"):
        simulate(load_settings(path), out=tmp_path / "run")
    assert "0,fleet stop,left the arena" in (tmp_path / "run/incidents.csv").read_text()
