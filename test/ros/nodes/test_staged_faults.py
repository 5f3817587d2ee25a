"""Each kind of fault that a fleet file can stage, on real nodes and MuJoCo."""

import os

import pytest
import yaml
from support.probe import Probe
from support.processes import Swarm
from support.runs import netmfg, rows

from netmfg_ros.storage.incidents import read_incidents


class Rehearsal(Swarm):
    """Robot n starts in the middle of cell n."""

    def __init__(self, folder, robots, faults, **defaults):
        file = {
            "arena": {"width": 3, "height": 3, "cell_size": 1.2},
            "settings": {
                "iterations": 1000,
                "robots_per_process": 1,
                "record": False,
                "deadline": 2,
            },
            "defaults": defaults,
            "simulation": {"engine": "mujoco", "speed": 4, "faults": faults},
            "robots": [
                {"start": [0.6 + 1.2 * (n % 3), 0.7 + 1.2 * (n // 3), 0]} for n in range(robots)
            ],
        }
        file["simulation"]["command_timeout"] = 0.5 * all(
            f["kind"] != "dead_driver" for f in faults
        )
        (path := folder / "lab.yaml").write_text(yaml.safe_dump(file))
        super().__init__(folder / "run", config=path)

    def incidents(self):
        path = self.out / "incidents.csv"
        return read_incidents(path) if path.exists() else []

    def until_named(self, causes):
        def unnamed():
            said = self.incidents()
            return [
                c
                for robot, c in causes.items()
                if not any(i.robot == robot and c in i.text for i in said)
            ]

        self.until(lambda: not unnamed(), causes)
        assert [each for each in self.incidents() if each.kind in ("contact", "fleet stop")] == []


@pytest.fixture
def rehearsal(own, tmp_path):
    return lambda *arguments, **defaults: own(Rehearsal(tmp_path, *arguments, **defaults))


def test_faults_that_show_at_rest_keep_a_run_from_starting(rehearsal):
    faults = [{"kind": "own_frame"}, {"kind": "y_up"}, {"kind": "scale", "size": 1000}]
    swarm = rehearsal(3, [fault | {"robot": robot} for robot, fault in enumerate(faults)])
    swarm.until_named({0: "in another frame", 1: "set up_axis: y", 2: "0.001 times the pose"})
    assert not rows(swarm.out)


def test_faults_that_show_in_the_self_test(rehearsal):
    faults = [
        {"kind": "swapped", "other": 1},
        None,
        *({"kind": k} for k in ("heading", "mirrored", "late")),
    ]
    swarm = rehearsal(5, [fault | {"robot": robot} for robot, fault in enumerate(faults) if fault])
    swarm.until_named(
        {
            0: "as robot_1 was told",
            1: "as robot_0 was told",
            2: "heading is wrong",
            3: "mirrored",
            4: "too late",
        }
    )


def test_faults_of_the_base_and_a_release(rehearsal, own):
    kinds = ["frozen", "stuck", "no_reverse"]
    swarm = rehearsal(4, [{"kind": kind, "robot": robot} for robot, kind in enumerate(kinds)])
    swarm.until_named({0: "is frozen", 1: "is stuck", 2: "cannot reverse"})
    swarm.until(lambda: rows(swarm.out) and rows(swarm.out)[-1]["robots"] == 1, "one to go on")
    health = (probe := own(Probe(swarm.domain))).diagnostics()
    netmfg("world", "release", env=os.environ | {"ROS_DOMAIN_ID": str(swarm.domain)})
    swarm.until_printed("robot_2 joined at tick")
    probe.until(lambda: "frozen" in health.get("/robot_0/driver", {}).get("stop", ""), "it again")


def test_a_jump_a_killed_driver_and_a_box(rehearsal, tmp_path):
    boxes = [
        {"kind": "box", "place": [x, y], "size": 0.3} for x in (0.6, 1.8, 3.0) for y in (1.3, 2.4)
    ]
    later = [
        {"kind": "jump", "robot": 0, "at": 60},
        {"kind": "dead_driver", "robot": 1, "at": 65},
    ]
    swarm = rehearsal(3, boxes + later, scan_topic="scan")
    swarm.until_named({0: "jumped", 1: "its watchdog sends zero"})
    swarm.until(lambda: any("in the way" in each.text for each in swarm.incidents()), "a box")
    netmfg("report", swarm.out, "--out", tmp_path / "page.html")
    assert "its watchdog sends zero" in (tmp_path / "page.html").read_text()
