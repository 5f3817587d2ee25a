"""Games that pay by readings, on the simulated grid."""

import numpy as np
import pytest
from support.memory_swarm import MemorySwarm
from support.runs import rules_of

from netmfg_ros import InputError, load_settings, read_run, simulate, write_report
from netmfg_ros.protocol import messages as m
from netmfg_ros.world.sensors import SimulatedSensors

ROW = {"grid_width": 3, "grid_height": 1}
SHADE = """
from netmfg_ros import SensorGame

class Shade(SensorGame):
    def sensed_reward(self, readings, cells, share, robots):
        return {}
"""


def test_a_robot_reads_a_sample_of_its_own_cell_and_nothing_where_there_is_none():
    settings = load_settings(game="paid", field="samples 1=0.2 0.6", **ROW)
    cells = np.arange(3000) % 3
    readings = SimulatedSensors(settings, np.arange(3000)).read(settings.field, 5, cells)
    assert set(readings[cells == 1]) == {0.2, 0.6} and not readings[cells != 1].any()
    assert readings[cells == 1].mean() == pytest.approx(0.4, abs=0.02)


def test_noise_is_per_reading_and_bias_per_robot():
    errors = {"sensor_noise": 0.03, "sensor_bias": 0.1}
    settings = load_settings(game="paid", field="samples 0=0.5", **errors)
    sensors, cells = SimulatedSensors(settings, np.arange(2000)), np.zeros(2000, int)
    readings = np.array([sensors.read(settings.field, tick, cells) for tick in range(100)])
    assert readings.mean(axis=0).std() == pytest.approx(0.1, rel=0.05)
    assert readings.std(axis=0).mean() == pytest.approx(0.03, rel=0.05)
    alone = SimulatedSensors(settings, np.array([7])).read(settings.field, 3, cells[:1])
    assert alone == readings[3, 7]


def test_cover_pays_alike_where_robots_are_in_proportion():
    rules = rules_of(load_settings(game="cover", field="0.1 0.2 0.6", **ROW))
    np.testing.assert_allclose(rules.wanted, [1 / 9, 2 / 9, 6 / 9])
    np.testing.assert_allclose(rules.rewards(rules.wanted, 10**5), 0.3, rtol=1e-3)


def test_a_robot_with_no_reading_is_not_paid():
    rules, cells = rules_of(load_settings(game="paid", field="###", **ROW)), np.arange(3)
    paid = rules.pay(np.full(3, 1 / 3), 3, cells, 0 * cells, np.array([0.2, np.nan, 0.7]))
    np.testing.assert_array_equal(paid, [0.2, np.nan, 0.7])


@pytest.mark.parametrize("base_station", [True, False])
def test_a_users_game_reads_sensors(tmp_path, base_station):
    (file := tmp_path / "shade.py").write_text(SHADE.format("1 - readings"))
    chosen = {"robots": 8, "iterations": 4, "base_station": base_station, **ROW}
    result = simulate(load_settings(game=f"{file}:Shade", field="0.9 0.5 0.1", **chosen))
    assert result.distribution[2] > 0.9


def test_a_users_game_is_checked(tmp_path):
    (file := tmp_path / "shade.py").write_text(SHADE.format("2 + readings"))
    with pytest.raises(InputError, match="sensed_reward returned values from 2"):
        simulate(load_settings(game=f"{file}:Shade", field="ring"))
    with pytest.raises(InputError, match="Give a `field`"):
        simulate(load_settings(game=f"{file}:Shade"))


def test_a_world_and_its_agents_give_the_numbers_of_a_headless_run():
    settings = load_settings(
        game="cover", field="135", sensor_noise=0.1, sensor_bias=0.1, robots=5, iterations=3, **ROW
    )
    rows, metrics = (swarm := MemorySwarm(settings)).finish(), simulate(settings).metrics
    np.testing.assert_equal({name: np.array([r[name] for r in rows]) for name in metrics}, metrics)
    assert len(swarm.of(m.Readings)) == len(swarm.of(m.State))


@pytest.mark.parametrize("base_station", [True, False])
def test_each_task_has_its_map_in_the_run_and_the_report(tmp_path, base_station):
    tasks = [{"field": "0.1 0.2 0.9", "iterations": 2}, {"field": "0.8 0.3 0.1", "iterations": 2}]
    chosen = {"game": "cover", "robots": 24, "base_station": base_station, **ROW}
    simulate(load_settings(tasks=tasks, **chosen), out=tmp_path)
    np.testing.assert_allclose(read_run(tmp_path).fields, [[0.1, 0.2, 0.9], [0.8, 0.3, 0.1]])
    assert "The map that the swarm has learnt" in write_report(tmp_path).read_text()
