"""The deployment's processes, started without `launch`. launch_files/ does the same with it."""

import pytest
from support import namespaces
from support.deployment import deploy

from netmfg_ros import load_settings
from netmfg_ros.ros.starting import plan
from netmfg_ros.ros.starting.starter import command
from netmfg_ros.storage.run_folder import RunFolder


@pytest.mark.skipif(bool(why := namespaces.unavailable()), reason=why)
@pytest.mark.crowded
def test_a_base_station_and_three_robots_on_four_hosts(own, tmp_path):
    def world(fleet, out):
        folder = RunFolder.claim(out, settings := load_settings(fleet))
        folder.release()
        return map(command, plan.base_station(settings, folder, {}))

    def robot(fleet, number):
        common = load_settings(fleet).as_dict()
        kept = str(tmp_path / "kept")
        return map(command, plan.physical_robot(number, common, checkpoints=kept, resume=False))

    with namespaces.Hosts(4) as hosts:
        deploy(own, hosts, tmp_path, world=world, robot=robot)
