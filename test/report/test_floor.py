import json
import math
import os
import re
import shutil
import signal
import subprocess

import numpy as np
import pytest
from support.runs import ROOT

from netmfg_ros import load_settings, write_report
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.report.floor import floor_replay
from netmfg_ros.simulation.headless import run_into, simulation_of
from netmfg_ros.storage.paths import Paths
from netmfg_ros.storage.run_folder import RunFolder

RELEASES = [ROOT / "test/promises" / name for name in ("release_0_1", "release_0_2")]
FLEET = """
arena: {width: 2, height: 1, cell_size: 1.2}
settings: {shape: "# #", iterations: 2, sample_steps: 3, evaluation_steps: 1}
robots:
  - {start: [0.4, 0.4, 1], body_radius: 0.08}
  - {start: [1.8, 0.4, -2], body_radius: 0.12}
"""


def report(source, tmp_path):
    page = write_report(source, tmp_path / "page.html").read_text()
    return page, json.loads(re.search('id="floor" type="application/json">(.*?)</', page)[1])


@pytest.mark.parametrize("base_station", [True, False])
def test_a_resumed_headless_run_has_bodies_headings_and_steps(tmp_path, base_station):
    (fleet := tmp_path / "<b>fleet.yaml").write_text(FLEET)
    settings = load_settings(str(fleet), base_station=base_station)
    folder = RunFolder.claim(tmp_path / "run", settings)
    with pytest.raises(KeyboardInterrupt):
        run_into(folder, simulation_of(settings), lambda *_: signal.raise_signal(signal.SIGINT))
    run_into(folder, simulation_of(settings), lambda *_: None)
    folder.release()
    page, floor = report(folder.path, tmp_path)
    assert [robot["radius"] for robot in floor["robots"]] == [80, 120]
    assert [robot["points"][0][3] for robot in floor["robots"]] == pytest.approx([100, -200], abs=9)
    frames, ticks = np.transpose(floor["steps"])
    assert (np.diff(frames) > 0).all() and (np.diff(ticks) >= 0).all()
    assert 0 <= Schedule.of(settings).ticks - ticks[-1] <= 1
    assert "earlier release" not in page and "<b>fleet" not in page
    assert page.count("<canvas") == 1 and not re.search("https?:", page)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_an_old_folder_says_what_it_lacks_and_its_bag_has_it(release, tmp_path):
    page, floor = report(release / "finished_fleet", tmp_path)
    assert "no headings or sizes of bodies" in page
    assert {robot["radius"] for robot in floor["robots"]} == {None}
    assert {point[3] for robot in floor["robots"] for point in robot["points"]} == {None}
    page, floor = report(release / "finished_fleet/bag", tmp_path)
    assert "earlier release" not in page and floor["bodies"] == "all" and floor["steps"]
    assert {robot["radius"] for robot in floor["robots"]} == {100}


def test_a_fleet_without_poses_says_so(tmp_path):
    run = shutil.copytree(RELEASES[1] / "finished_incidents", tmp_path / "run")
    (run / "paths.npz").unlink()
    assert "No poses were recorded" in write_report(run).read_text()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_slider_replays_a_bag_s_floor_in_a_browser(tmp_path):
    page, floor = report(RELEASES[1] / "finished_fleet/bag", tmp_path)
    drag = "<script>trails.click(); frame.value = frame.max; frame.oninput()</script>"
    (path := tmp_path / "dragged.html").write_text(page + drag)
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", "--disable-quic"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}/profile"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = ["chromium", *flags, "--dump-dom", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert re.search(rf'id="tick">{floor["last"] * floor["period"]:.1f} s, step \d+<', dom)


def replay(*tracks):
    """Each track is rows of time, x, y and heading, of a robot with a radius of 0.1 m."""
    paths = Paths(Arena(width=2, height=2, cell_size=1), [0.1] * len(tracks))
    for robot, track in enumerate(tracks):
        for time, *pose in track:
            paths.add(robot, time, Pose(*pose))
    return floor_replay(paths)


def test_a_night_between_two_sessions_is_left_out():
    floor = replay([(100, 0, 0, 0), (100.2, 0.1, 0, 0), (40_000, 1, 0, 0), (40_000.2, 1.1, 0, 0)])
    assert [point[0] for point in floor["robots"][0]["points"]] == [0, 1, 2, 3]
    assert (floor["last"], floor["skips"]) == (3, [(2, 199_498)])


def shown(floor, *times):
    """Ask the page's own script where it draws the robots."""
    if not shutil.which("node"):
        pytest.skip("needs Node.js")
    script = (ROOT / "netmfg_ros/report/templates/poses.js").read_text()
    script += f"const floor = {json.dumps(floor)}, times = {json.dumps(times)};"
    script += "console.log(JSON.stringify(times.map((time) => posesAt(floor, time))));"
    done = subprocess.run(["node"], input=script, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_robot_that_waits_does_not_creep_and_one_that_is_silent_is_marked():
    waits = [(frame / 5, 0, 0, 3) for frame in range(501)] + [(100.2, 0.04, 0, -3)]
    floor = replay(waits, [(0, 1, 1, 0), (100.2, 2, 1, 0)])
    (waiting, silent), (leaving, _) = shown(floor, 499.5, 500.5)
    assert (waiting["x"], waiting["heading"], waiting["heard"]) == (0, 3, True)
    assert (silent["x"], silent["heard"]) == (1000, False)
    assert (leaving["x"], leaving["heading"]) == (20, pytest.approx(math.pi))


def test_bodies_do_not_glide_through_each_other_or_between_thinned_frames():
    passing = [(0, 0.2, 0.05, 0), (0.2, 0.05, 0.2, 0)]
    [(_, near)] = shown(replay([(0, 0, 0, 0), (0.2, 0, 0, 0)], passing), 0.5)
    [(thinned,)] = shown(replay(passing) | {"thinned": True}, 0.5)
    assert (near["x"], near["y"]) == (thinned["x"], thinned["y"]) == (200, 50)
