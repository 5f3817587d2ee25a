"""What reaches each robot's own network interface."""

import itertools
import sys
from collections import Counter

import numpy as np
import pytest
from support import namespaces, sniffer
from support.bags import decode_all
from support.processes import Running, node_command

from netmfg_ros import Grid, read_run
from netmfg_ros.common.files import save_arrays
from netmfg_ros.world.grid_world import starting_cells

pytestmark = pytest.mark.skipif(bool(why := namespaces.unavailable()), reason=why)
WALLS = list(range(2, 10))
SETTINGS = {"config": "demo", "robots": 3, "grid_width": 12, "grid_height": 1, "walls": WALLS}
SETTINGS |= {"radius": 0.3, "adoption": "softmax", "temperature": 1000, "iterations": 3}
SETTINGS |= {"tick_rate": 20, "start_timeout": 0, "learner": "online"}


def seed_that_parts_robot_2():
    def is_west(seed):
        return (starting_cells(seed, np.arange(3), Grid(12, 1, WALLS)) < 2).tolist()

    return next(seed for seed in itertools.count() if is_west(seed) == [True, True, False])


@pytest.mark.parametrize("base_station", [True, False])
def test_a_robot_out_of_range_receives_no_policy_though_a_bag_is_recorded(
    own, tmp_path, base_station
):
    policies = np.random.default_rng(0).dirichlet(np.ones(5), (3, 12))
    save_arrays(start := tmp_path / "start.npz", {"policies": policies})
    settings = SETTINGS | {"base_station": base_station, "seed": seed_that_parts_robot_2()}
    settings |= {"initial_policy": start, "communication_rounds": 3}
    with namespaces.Hosts(4) as hosts:

        def on(host, name, command):
            log = tmp_path / f"{name}{host}.log"
            return own(Running(hosts.on(host, command), log, **hosts.environment))

        def node(host, name, **own_parameters):
            return on(host, name, node_command(name, **settings, **own_parameters))

        ears = [on(host, "sniffer", [sys.executable, sniffer.__file__]) for host in range(4)]
        for ear in ears:
            ear.until_printed("listening")
        nodes = [node(n, "agent", namespace=f"robot_{n}", wait_for="both") for n in range(3)]
        nodes += [node(3, name, out=tmp_path / "run") for name in ("monitor", "recorder")]
        nodes += [node(3, "world", wait_for="both") if base_station else node(3, "scribe")]
        for each in nodes:
            each.finish()
        *near, far, laptop = (Counter(ear.output.split()[1:]) for ear in ears)
    assert set(far) == {"Neighbours" if base_station else "Presence"}
    assert all(each["Update"] and not each["table"] for each in near)
    assert sum(each["PolicyPieces"] for each in near) and laptop["table"]
    assert not read_run(tmp_path / "run/bag").notes
    bag = decode_all(tmp_path / "run/bag")
    for topic in ("/adoptions", "/broadcasts")[: 1 + base_station]:
        said = Counter(message.data[10] for _, message in bag[topic])
        # With no base station a run ends once most robots have taken all its steps.
        finishers = sorted(said.values())[0 if base_station else 1 :]
        assert set(said) == {0, 1, 2} and min(finishers) >= 8
