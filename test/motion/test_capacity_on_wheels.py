"""Cells that are only as large as their capacity needs."""

import numpy as np
import pytest
import yaml
from support.runs import netmfg

from netmfg_ros import InputError, load_settings
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.fleet.places import least_cell_size
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.simulation.clearance import Clearance
from netmfg_ros.simulation.dispatcher import Dispatcher
from netmfg_ros.simulation.headless import simulation_of

SHORT = {"sample_steps": 10, "evaluation_steps": 2, "iterations": 3, "capacity": 1}


def lab(folder, size=(4, 3, 0.24), more=None, **settings):
    arena = dict(zip(("width", "height", "cell_size"), size, strict=True))
    fleet = {"arena": arena, "settings": SHORT | settings, "defaults": {"body_radius": 0.055}}
    (path := folder / "lab.yaml").write_text(yaml.safe_dump(fleet | (more or {})))
    return path


def finish(path):
    """Return the cells at the end, and the incidents."""
    simulation = simulation_of(load_settings(path))
    clearance = Clearance(floor := simulation.wheels.floor)
    for _ in range(simulation.settings.iterations):
        simulation.iterate()
    assert clearance.least_gap > 0.02
    return simulation.wheels.cells.tolist(), floor.bus.incidents


@pytest.mark.parametrize("radius", [0.055, 0.105, 0.17])
def test_one_robot_needs_at_most_two_and_a_half_diameters(radius):
    assert least_cell_size([Body(radius=radius)] * 20, capacity=1) <= 5 * radius


@pytest.mark.parametrize("base_station", [True, False])
def test_robots_fill_a_block_from_the_inside_with_no_stop(tmp_path, base_station):
    shape = "..##\n..##\n..##"
    cells, incidents = finish(lab(tmp_path, robots=6, shape=shape, base_station=base_station))
    assert sorted(cells) == [2, 3, 6, 7, 10, 11] and not incidents


def test_robots_share_the_places_of_a_larger_cell(tmp_path):
    cells, incidents = finish(lab(tmp_path, (3, 1, 0.41), robots=4, shape="#.#", capacity=2))
    assert sorted(cells) == [0, 0, 2, 2] and not incidents


def test_four_robots_go_round_a_square_at_once(tmp_path):
    simulation = simulation_of(load_settings(lab(tmp_path, (2, 2, 0.24), robots=4, game="explore")))
    floor, onward = simulation.wheels.floor, np.array([1, 3, 0, 2])
    for _ in range(4):
        goals = onward[simulation.wheels.cells]
        assert Dispatcher.on(floor).drive(goals).tolist() == goals.tolist()
    assert not floor.bus.incidents


@pytest.mark.parametrize("base_station", [True, False])
def test_the_others_go_round_a_robot_whose_driver_is_dead(tmp_path, base_station):
    starts = [{"start": [x, y, 0]} for x, y in [(0.6, 0.12), (0.12, 0.12), (0.12, 0.36)]]
    fault = {"kind": "dead_driver", "robot": 0, "at": 0.5}
    more = {"robots": starts, "simulation": {"faults": [fault]}}
    given = {"shape": "....#\n.....\n....#", "base_station": base_station, "iterations": 5}
    cells, incidents = finish(lab(tmp_path, (5, 3, 0.24), more, **given))
    assert sorted(cells) == [2, 4, 14]
    # Only the move during which it died may wait for it in vain.
    assert all(each.time < 31 for each in incidents if each.kind != "stop")


def test_too_many_starts_in_a_cell_are_refused(tmp_path):
    starts = {"robots": [{"start": [0.06, 0.06, 0]}, {"start": [0.2, 0.2, 0]}]}
    with pytest.raises(InputError, match="2 robots start in cell 0, and the capacity is 1"):
        load_fleet(load_settings(lab(tmp_path, more=starts)))


def test_a_fleet_that_does_not_fit_is_told_of_capacity(tmp_path):
    with pytest.raises(InputError, match=r"With the setting capacity: 1, 0\.24 m is enough"):
        load_fleet(load_settings(lab(tmp_path, robots=6, capacity=0)))


def test_check_says_what_fits_a_floor(tmp_path):
    path = lab(tmp_path, (11, 7, 0.27), robots=20, game="explore")
    said = netmfg("check", path, "--floor", "3.2 x 2").stdout
    assert "capacity 1 needs cells of 0.24 m, and gives 13x8 cells" in said
    assert "capacity 0 needs cells of 1.08 m, and gives 2x1 cells" in said
    assert "two sides in metres" in netmfg("check", path, "--floor", "3,2x2", expect=2).stderr


def test_a_fleet_may_have_a_hundred_robots_and_a_position_says_whom_it_hears(tmp_path):
    settings = load_settings(lab(tmp_path, (12, 12, 0.27), robots=100, game="explore"))
    assert len(load_fleet(settings).fleet) == 100
    beacon = Beacon(99, 1, 1, 0, 0, 0, 0.055, 1, 0, 0, 0, 0)
    for hears, rows in [(2**40 - 1, 1), (2**99 + 2**40 + 5, 2)]:
        position = m.Position(m.Stamp(1, 1, 1), 7, 0, 3, True, None, beacon, True, hears, 127)
        table = wire.encode_table(position)
        assert table.rows == rows
        assert wire.Decoder(settings).table(m.Position, table.data) == position
