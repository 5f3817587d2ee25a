"""Records are whole when observers are slow, and what is lost all the same is named."""

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from rosgraph_msgs.msg import Clock
from std_srvs.srv import Trigger
from support.bags import decode_all, ticks
from support.fleets import write_fleet
from support.probe import Probe
from support.processes import Running, Swarm, node_command
from support.runs import rows

from netmfg_ros import load_settings, read_run, write_report
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.backpressure import Window
from netmfg_ros.protocol.topics import TOPICS
from netmfg_ros.ros.runtime.transport import ros_type, to_ros


def test_a_slow_scribe_loses_no_row(own, tmp_path):
    settings = {"robots": 2, "robots_per_process": 2, "iterations": 30, "tick_rate": 1000}
    settings["executor"] = "classic"
    swarm = own(Swarm(tmp_path / "run", base_station=False, start_paused=True, **settings))
    probe = own(Probe(swarm.domain))
    statuses = probe.statuses()
    probe.until(lambda: statuses and statuses[-1].phase == "paused", "the agent")
    (scribe := swarm.node("scribe")).suspend()
    probe.call(Trigger, "/robot_0/world/resume")

    def has_stopped():
        running = [status.tick for status in statuses if status.phase == "running"]
        return statuses[-1].phase == "finished" or running[-3:] == running[-1:] * 3 != []

    probe.until(has_stopped, "the agent to wait")
    scribe.resume()
    probe.close()
    swarm.finish()
    assert [row["iteration"] for row in rows(swarm.out)] == list(range(30))
    assert ticks(decode_all(swarm.out / "bag")["/world/state"]) == list(range(30 * 42))
    assert read_run(swarm.out).notes == []


def test_a_rehearsal_is_whole_and_rightly_stamped_though_its_recorder_is_slow(own, tmp_path):
    settings = {"iterations": 1, "sample_steps": 1, "evaluation_steps": 1, "start_paused": True}
    fleet = write_fleet(tmp_path, settings=settings)
    swarm = own(Swarm(tmp_path / "run", config=fleet, executor="classic"))
    probe = own(Probe(swarm.domain))
    statuses = probe.statuses()
    probe.until(lambda: statuses and statuses[-1].phase == "paused", "the world")
    (recorder := swarm.node("recorder")).suspend()
    beats = probe.collect(DiagnosticArray, "/diagnostics")
    clock = probe.collect(Clock, "/clock")
    probe.call(Trigger, "/world/resume")
    probe.until(lambda: sum(b.status[0].name == "/bases" for b in beats) > 2, "the bases to wait")
    assert len(clock) <= 2 * Window.of(load_settings(fleet)).steps
    recorder.resume()
    probe.close()
    assert "going on without" not in swarm.finish()
    assert read_run(swarm.out).notes == []
    topics = decode_all(swarm.out / "bag")
    truth = [(logged, pose.header.stamp) for logged, pose in topics["/robot_0/ground_truth"]]
    logged, stamped = np.array([(t, stamp.sec + stamp.nanosec / 1e9) for t, stamp in truth]).T
    np.testing.assert_allclose(np.diff(stamped), 0.1, atol=1e-9)
    under_way = stamped >= topics["/world/state"][0][0] - 1
    np.testing.assert_allclose(logged[under_way], stamped[under_way], atol=0.11)


@pytest.mark.parametrize("name", ["recorder", "monitor"])
def test_on_real_robots_an_observer_holds_up_nothing_and_says_what_it_lost(
    own, tmp_path, domain, name
):
    fleet, out, robots = write_fleet(tmp_path), tmp_path / "run", np.arange(2)
    command = node_command(name, config=fleet, out=out, namespace=name)
    observer = own(Running(command, tmp_path / "log", ROS_DOMAIN_ID=str(domain)))
    probe = own(Probe(domain))
    writers = {
        kind: probe.publisher(ros_type(kind), f"/{name}/{TOPICS[kind].name}", latched=True)
        for kind in (m.Status, m.State, m.SentCounts)
    }
    states = [
        m.State(m.Stamp(9, 1, tick), robots, robots, robots, robots / 2) for tick in (0, 1, 4)
    ]
    counts = m.SentCounts(9, 9, {"world/state": 5})
    for message in (m.Status(9, 9, "running", 0, 2), *states, counts):
        writers[type(message)].publish(to_ros(message))
    note = f"The {name} lost at least these messages: 2 of 5 on world/state."
    observer.until_printed(note)
    assert probe.node.count_publishers(f"/{name}/{TOPICS[m.Receipt].name}") == 0
    observer.press_ctrl_c()
    observer.finish()
    assert note in read_run(out).notes
    assert note in write_report(out).read_text()
