"""The bus keeps the parts of DDS's behaviour that roles rely on."""

import pytest

from netmfg_ros import load_settings
from netmfg_ros.protocol.messages import Dropped, Hello, Status
from netmfg_ros.simulation.bus import Bus


@pytest.fixture
def bus():
    return Bus(load_settings("demo"))


def listener(bus, name, host, kind=Hello, **options):
    heard = []
    bus.connect(name, host).listen(kind, lambda message: heard.append(message.session), **options)
    return heard


def hello(number):
    return Hello("agent", number, {}, {})


def test_the_network_acts_between_hosts_only(bus):
    near, far = listener(bus, "near", 0), listener(bus, "far", 1)
    bus.network = lambda sender, receiver: (0.1, 0.3)
    bus.connect("speaker", 0).send(hello(1))
    arrived = []
    for time in (0.0, 0.1, 0.2, 0.3):
        bus.advance_to(time)
        bus.deliver()
        arrived.append((len(near), len(far)))
    assert arrived == [(1, 0), (1, 1), (1, 1), (1, 2)]


def test_a_frozen_process_counts_no_time_and_keeps_its_topics_depth(bus):
    heard, speaker = listener(bus, "frozen", 0, depth=2), bus.connect("speaker", 1)
    bus.freeze(frozen := bus.processes["frozen"])
    for number in range(5):
        speaker.send(hello(number))
    bus.advance_to(3)
    bus.deliver()
    assert (heard, frozen.now, frozen.robot_time(), speaker.now) == ([], 0, 3, 3)
    bus.thaw(frozen)
    bus.deliver()
    assert heard == [3, 4]


def test_a_latched_message_reaches_a_late_listener_while_its_sender_lives(bus):
    bus.connect("world", 0).send(Status(7, 1, "running", 0, 1))
    early = listener(bus, "early", 1, Status)
    bus.kill("world")
    late = listener(bus, "late", 1, Status)
    bus.deliver()
    assert (early, late) == ([7], [])


def test_a_killed_process_hears_nothing_that_was_on_its_way(bus):
    heard = listener(bus, "killed", 0)
    bus.connect("speaker", 1).send(hello(1))
    bus.kill("killed")
    bus.deliver()
    assert heard == []


def test_what_a_role_drops_is_counted(bus):
    def refuse(message):
        raise Dropped("late")

    (process := bus.connect("process", 0)).listen(Hello, refuse)
    process.send(hello(1))
    bus.deliver()
    assert process.dropped == {"late": 1}
