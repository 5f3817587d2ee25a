"""Who is sent what, on the bus."""

import dataclasses
import itertools
import random

import numpy as np
import pytest
from support.memory_swarm import MemorySwarm
from support.table_agent import TableAgent

from netmfg_ros import load_settings, simulate
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import packets as p
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.radio.proximity import Contact, Extent
from netmfg_ros.simulation.peers import PeerSimulation

SHORT = {"sample_steps": 5, "evaluation_steps": 2, "iterations": 4, "deadline": 1}
PAPER = {"adoption": "softmax", "temperature": 1, "grid_width": 12, "grid_height": 12}
ROS_HEADER = 16


def lockstep(**changes):
    return MemorySwarm(load_settings("demo", **SHORT | changes))


def peers(**changes):
    swarm = lockstep(base_station=False, tick_rate=10, **changes)
    for robot in range(swarm.settings.robots):
        swarm.start_agent([robot])
    return swarm


def varied(swarm):
    """Give each robot a policy of its own, which hardly compresses."""
    for number, agent in enumerate(swarm.agents):
        policy = agent.side.learner.policy
        policy[:] = np.random.default_rng(number).dirichlet(np.ones(5), policy.shape[:2])
    return swarm


def test_with_a_world_only_those_in_range_are_sent_updates_and_policies():
    swarm = lockstep(radius=0.3, **PAPER)
    swarm.finish()
    cells = {state.stamp.tick: state.cells for state in swarm.of(m.State)}
    grid, sent = swarm.agents[0].side.learner.batch.grid, swarm.packets(p.Update | p.PolicyPieces)
    assert swarm.packets(p.PolicyPieces) and len(swarm.packets(p.Update)) < 4 * 8 * 7 / 2
    for packet, to in sent:
        assert grid.in_range(*cells[packet.stamp.tick][[packet.first, to]], 0.3)


def test_with_no_base_station_only_those_nearly_in_range_are_sent_updates_and_policies():
    swarm, gaps = (
        varied(peers(radius=0.2, iterations=2, **PAPER)),
        {p.Update: [], p.PolicyPieces: []},
    )
    send = swarm.bus.send

    def measure(writer, message, robot):
        if type(body := getattr(message, "body", None)) in gaps:
            one, other = (swarm.agents[n].world.stepper.cells[0] for n in (message.first, robot))
            gaps[type(body)].append(np.hypot(*np.subtract(divmod(one, 12), divmod(other, 12))))
        send(writer, message, robot)

    swarm.bus.send = measure
    swarm.run_until(lambda: all(agent.finished for agent in swarm.agents))
    assert len(gaps[p.Update]) > 100 and gaps[p.PolicyPieces]
    assert max(itertools.chain(*gaps.values())) <= 0.2 * np.hypot(12, 12) + 2


def test_robots_that_come_into_range_hear_each_other_within_two_steps():
    changes = {"robots": 8, "radius": 0.15, "learn": False, "speed_spread": 2}
    swarm = PeerSimulation(load_settings("demo", base_station=False, **PAPER | changes))
    grid, unheard, met = swarm.tasks.grid, {}, 0
    swarm.iterate()

    def check(state):
        nonlocal met
        for pair in itertools.permutations(range(8), 2):
            one, other = (swarm.peers[robot] for robot in pair)
            near = grid.in_range(one.cells, other.cells, 0.15)[0]
            heard = one.neighbours.receiver.estimate._ages[0, pair[1] :][:1].tolist() in (
                [0],
                [1],
                [2],
            )
            met += near
            unheard[pair] = (unheard.get(pair, 0) + 1) * (near and not heard)
            assert unheard[pair] <= 2

    for _ in range(6):
        swarm.iterate(check)
    assert met > 100


@pytest.mark.parametrize("seed", range(5))
def test_two_cannot_come_into_range_in_silence_however_they_move(seed):
    rng, reach = random.Random(seed), 3.0
    places = [Extent(0, 0, 0, 0), Extent(20, 20, 20, 20)]
    contacts = [Contact(heard=places[1 - n], told=places[n]) for n in range(2)]
    for _ in range(3000):
        n, jump = rng.randrange(2), rng.choice([1, 1, 1, 9])
        x, y = (min(max(at + rng.randint(-jump, jump), 0), 20) for at in places[n][:2])
        places[n] = Extent(x, y, x, y)
        for k in (n, 1 - n, n):  # whoever is told looks again
            if contacts[k].must_be_told(places[k], reach):
                contacts[k].told = contacts[1 - k].heard = places[k]
        if places[0].gap(places[1]) <= reach:
            assert [contact.told for contact in contacts] == places


@pytest.mark.parametrize("base_station", [True, False])
def test_an_update_fits_in_400_bytes_whatever_the_swarm_knows(base_station):
    swarm = (lockstep if base_station else peers)(robots=2, grid_width=128, grid_height=2)
    swarm.run_until(lambda: swarm.packets(p.Update))
    packet = swarm.packets(p.Update)[0][0]
    update, news = packet.body, packet.body.offers.news
    offers = dataclasses.replace(
        update.offers, news=dataclasses.replace(news, slopes=np.ones_like(news.slopes))
    )
    full = update.relayed and type(update.relayed)(*[np.arange(24)[None]] * 4)
    packet = dataclasses.replace(
        packet, body=dataclasses.replace(update, offers=offers, relayed=full)
    )
    assert 300 < ROS_HEADER + len(wire.encode_packet(packet)) <= 400


def test_a_policy_travels_once_to_a_listener_in_pieces_that_fit_a_packet():
    swarm = varied(lockstep(communication_rounds=3, learner="online", **PAPER))
    swarm.finish()
    sent = [
        (to, *piece[:2]) for each, to in swarm.packets(p.PolicyPieces) for piece in each.body.pieces
    ]
    assert len(sent) == len(set(sent)) and max(piece for *_, piece in sent) > 0
    assert max(len(wire.encode_packet(each)) for each, _ in swarm.packets(p.Body)) <= 1472 - 190


def test_a_settled_swarm_sends_no_policies():
    swarm = MemorySwarm(load_settings("demo", robots=4, iterations=8, scouting=0))
    swarm.finish()
    assert all(each.stamp.tick < 6 * 42 for each, _ in swarm.packets(p.PolicyPieces))
    assert len(swarm.packets(p.Update)) >= 8 * 4 * 3


def test_with_a_world_lost_packets_cost_time_and_change_nothing():
    settings = load_settings(
        "demo", **SHORT | PAPER | {"deadline": 60, "entropy": 0.5, "robots": 4}
    )
    swarm = MemorySwarm(settings, loss=0.1, seed=1)
    swarm.finish()
    final = np.concatenate([agent.side.learner.policy for agent in swarm.agents])
    np.testing.assert_array_equal(final, simulate(settings).policies)
    assert swarm.packets(p.Reminder)
    assert any(
        w.piece != p.ALL_PIECES for e, _ in swarm.packets(p.PolicyRequest) for w in e.body.wanted
    )


def test_with_no_base_station_policies_arrive_through_loss():
    swarm = varied(peers(robots=4, learner="online", **PAPER))
    swarm.run_for(1.5)
    swarm.loss = 0.3
    swarm.run_until(lambda: len(swarm.of(m.Adoption)) >= 12)
    assert sum(each.sources != each.robots for each in swarm.of(m.Adoption)) >= 6
    assert sum(agent.side.incomplete_rounds for agent in swarm.agents) <= 1


@pytest.mark.parametrize("make", [lockstep, peers])
def test_the_released_tables_are_sent_only_while_someone_listens(make):
    tables = m.Broadcast | m.RewardBroadcast | m.NeighbourUpdate
    swarm, heard = (
        make(robots=3, radius=0, iterations=99, **{"tick_rate": 20} if make is lockstep else {}),
        [],
    )
    swarm.run_for(3)
    assert swarm.of(m.Adoption) and not swarm.of(tables)
    kind = m.Broadcast if make is lockstep else m.NeighbourUpdate
    swarm.connect("laptop", 9).listen(kind, heard.append)
    swarm.run_for(2)
    assert {table.offers.robots[0] for table in heard} == {0, 1, 2}
    assert heard[-1].offers.policies.shape == (1, 16, 5)
    assert swarm.bus.listeners((kind, None)) == 1
    swarm.bus.kill("laptop")
    count = len(swarm.of(tables))
    swarm.run_for(2)
    assert len(swarm.of(tables)) == count


@pytest.mark.parametrize("changes", [{}, {"radius": 0.4, "adoption": "softmax"}])
def test_an_agent_that_speaks_only_in_tables_gives_the_same_numbers(changes):
    swarm = lockstep(robots=4, **changes)
    swarm.kill(swarm.agents[1])
    port = swarm.connect("other", 1)
    other = TableAgent(swarm.settings, 1, port.session, port.send)
    port.listen(m.Observation, other.on_observation, robot=1)
    for kind in (m.Broadcast, m.RewardBroadcast):
        port.listen(kind, other.on_table)
    other.greet()
    rewards = [row["mean_reward"] for row in swarm.finish()]
    expected = simulate(swarm.settings)
    assert rewards == expected.metrics["mean_reward"].tolist() and not swarm.warnings
    np.testing.assert_array_equal(other.learner.policy[0], expected.policies[1])


def test_with_no_base_station_a_robot_that_speaks_only_in_tables_is_heard():
    swarm, heard = peers(robots=2, iterations=99), []
    port = swarm.connect("other", 2)
    port.listen(m.NeighbourUpdate, heard.append)
    swarm.run_for(2)
    hello, two = swarm.of(m.Hello)[-1], np.array([2])
    port.send(dataclasses.replace(hello, session=port.session, first=2, inbox=False))
    swarm.run_for(0.1)
    offers = dataclasses.replace(heard[-1].offers, robots=two)
    port.send(dataclasses.replace(heard[-1], session=port.session, offers=offers))
    swarm.run_for(0.1)
    stepper = swarm.agents[0].world.stepper
    assert stepper.neighbours.receiver.counts(stepper.cells).sum() == 3
