"""swarm.launch.py under launch_testing."""

import tempfile
import unittest
from pathlib import Path

import pytest

launch_testing = pytest.importorskip("launch_testing", reason="needs ROS 2's launch_testing")

from launch.actions import IncludeLaunchDescription  # noqa: E402
from launch_testing.actions import ReadyToTest  # noqa: E402
from launch_testing.asserts import assertExitCodes  # noqa: E402

from launch import LaunchDescription  # noqa: E402
from netmfg_ros import load_settings, simulate  # noqa: E402

ROOT = Path(__file__).parents[2]
ARGUMENTS = {
    "robots": "4.0",
    "game": "Target",
    "radius": "6e-1",
    "record": "True",
    "iterations": "5",
}


@pytest.mark.launch_test
def generate_test_description():
    scratch = tempfile.TemporaryDirectory(suffix=" é")
    arguments = ARGUMENTS | {"out": f"{scratch.name}/run", "namespace": "lab"}
    swarm = IncludeLaunchDescription(
        str(ROOT / "launch/swarm.launch.py"), launch_arguments=arguments.items()
    )
    return LaunchDescription([swarm, ReadyToTest()]), {"scratch": scratch}


class TestWhileRunning(unittest.TestCase):
    def test_the_world_runs_to_the_end(self, proc_output, proc_info):
        proc_output.assertWaitFor("finished at tick 210", timeout=120)
        proc_info.assertWaitForShutdown(process="monitor", timeout=60)


@launch_testing.post_shutdown_test()
class TestAfterwards(unittest.TestCase):
    def test_every_node_ended_well(self, proc_info):
        assertExitCodes(proc_info)

    def test_the_run_equals_the_headless_one(self, scratch):
        with scratch as folder:
            simulate(load_settings("demo", **ARGUMENTS), out=f"{folder}/headless")
            ours, theirs = (Path(folder, name, "metrics.csv") for name in ("run", "headless"))
            self.assertEqual(ours.read_text(), theirs.read_text())
            self.assertTrue(Path(folder, "run/bag/metadata.yaml").exists())
