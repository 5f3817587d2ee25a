"""Swarms with no base station, without ROS."""

import dataclasses

import numpy as np
import pytest
from support.runs import assert_same_run, rows

from netmfg_ros import InputError, load_settings, simulate, write_report
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.packets import Packet, Presence, Update
from netmfg_ros.simulation.headless import run_into
from netmfg_ros.simulation.peers import PeerSimulation
from netmfg_ros.storage.run_folder import RunFolder

ROUGH = {"message_loss": 0.3, "speed_spread": 3}


def settings(config="demo", **changes):
    return load_settings(config, base_station=False, **changes)


def run(swarm, iterations):
    return [swarm.iterate() for _ in range(iterations)][-1]


def watch(swarm, see):
    """Have each message seen as it is sent."""
    send = swarm.bus.send
    swarm.bus.send = lambda writer, message, robot: (see(message), send(writer, message, robot))


def test_a_seed_gives_one_run_and_uneven_robots_keep_their_own_ticks(tmp_path):
    for name in "ab":
        simulate(
            settings(robots=4, iterations=2, slip=0.1, radius=0.5, **ROUGH), out=tmp_path / name
        )
    assert_same_run(tmp_path / "a", tmp_path / "b")
    assert "no base station" in write_report(tmp_path / "a").read_text()
    run(swarm := PeerSimulation(settings(robots=4, **ROUGH)), 2)
    ticks = sorted(peer.tick for peer in swarm.peers)
    assert ticks[1] == 84 and ticks[-1] / ticks[0] == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize(("game", "best"), [("target", 1.0), ("disperse", 0.56)])
def test_a_swarm_learns_through_loss_on_its_own_estimates(game, best):
    metrics = simulate(settings(game=game, robots=40, radius=0.3, iterations=9, **ROUGH)).metrics
    assert metrics["mean_reward"][-3:].max() >= 0.9 * best
    assert metrics["estimate_error"][-3:].min() < 0.1


@pytest.mark.parametrize("changes", [{"adoption": "softmax"}, {"architecture": "independent"}])
def test_the_other_rules_run_too(changes):
    rewards = simulate(settings(robots=4, iterations=5, **changes)).metrics["mean_reward"]
    assert rewards[-1] > rewards[0] + 0.2


def test_a_reward_for_ones_own_cell_is_exact():
    swarm, steps = PeerSimulation(settings(robots=5, radius=0.4, speed_spread=3)), []
    run(swarm, 1)

    def check(message):
        if isinstance(message, m.Step) and message.tick > swarm.peers[message.robots[0]].tick:
            company = sum(other.cells[0] == message.cells[0] for other in swarm.peers)
            steps.append((message.rewards[0], np.log(company) / np.log(5)))

    watch(swarm, check)
    run(swarm, 2)
    paid, due = np.transpose(steps)
    np.testing.assert_allclose(paid, due, atol=1e-12)
    assert len(set(due)) > 2


def test_the_radius_binds_all_that_learning_uses():
    """A stranger calls before every step, with the best σ, a camp and tales of a crowd."""

    def learnt(cell):
        # Robot 0 is walled in on the left, two cells from cell 3 and four from cell 5.
        alone = settings(robots=1, grid_width=6, grid_height=1, walls=[2, 4], radius=0.5)
        swarm, said = PeerSimulation(alone), []
        (peer,) = swarm.peers
        peer.cells = np.array([0])

        def provoke(message):
            said.append(message)
            if isinstance(message, m.Step) and cell and (latest := peer.neighbours._latest):
                own, there = latest.update.body, np.array([cell])
                news = dataclasses.replace(
                    own.offers.news, camp=there, tip=0 * there, tip_reward=there / 9
                )
                offers = dataclasses.replace(own.offers, robots=there, cells=there, news=news)
                crowd = dataclasses.replace(own.relayed, robots=own.relayed.robots + 20)
                update = Update(offers, there, own.tick, own.serial, crowd)
                for body in (update, Presence(own.tick, own.serial, 0, 0)):
                    peer.neighbours.hear(Packet(peer.stamp, 9, cell, body), peer.cells, swarm.now)

        watch(swarm, provoke)
        run(swarm, 2)
        paid = [each.rewards for each in said if isinstance(each, m.Step)]
        estimates = [each.estimates for each in said if isinstance(each, m.Beliefs)]
        return {"paid": paid[:80], "estimates": estimates[:2], **peer.learner.state()}

    undisturbed, in_range = learnt(None), learnt(3)
    np.testing.assert_equal(learnt(5), undisturbed)
    assert not np.array_equal(in_range["paid"], undisturbed["paid"])


def test_newcomers_are_counted_and_the_dead_forgotten():
    swarm = PeerSimulation(settings(robots=6, initial_robots=3, join_iteration=2))
    assert run(swarm, 2).summary.robots == 3
    grown = run(swarm, 4)
    assert grown.summary.robots == 6 and grown.summary.mean_reward > 0.9
    for peer in swarm.peers[::2]:
        swarm.kill(peer)
    shrunk = run(swarm, 4)
    assert shrunk.summary.robots == 3 and shrunk.activity.estimate_error == 0


def test_camps_that_know_nothing_of_each_other_find_each_other():
    swarm = PeerSimulation(settings(game="target", robots=8, radius=0.3, targets=[0, 15]))
    west, east = swarm.peers[:4], swarm.peers[4:]
    for half, cell in ((west, 0), (east, 15)):
        for peer in half:
            peer.learner.policy[:] = peer.learner.batch.routes.policies(np.array([cell]))
            peer.cells = np.array([cell])
    first = swarm.iterate()
    assert (first.summary.mean_reward, first.activity.estimate_error) == (0.75, 0.5)
    assert max(swarm.iterate().summary.mean_reward for _ in range(10)) > 0.9


@pytest.mark.parametrize("seed", range(4))
def test_equal_halves_agree_after_a_partition(seed):
    swarm = PeerSimulation(settings(game="target", robots=4, seed=seed))
    for peer, cell in zip(swarm.peers, (0, 0, 15, 15), strict=True):
        peer.learner.policy[:] = peer.learner.batch.routes.policies(np.array([cell]))
        peer.cells = np.array([cell])
    swarm.bus.network = lambda one, other: (
        [0] * (swarm.iteration >= 2 or one // 2 == other // 2 or other < 0)
    )
    assert run(swarm, 2).summary.mean_reward == 0.75
    assert any(swarm.iterate().summary.mean_reward == 1 for _ in range(10))


def test_an_interrupted_run_resumes(tmp_path):
    chosen = settings(robots=3, iterations=4)
    folder = RunFolder.claim(tmp_path, chosen)

    def interrupt(row, _):
        if row["iteration"] == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_into(folder, PeerSimulation(chosen), interrupt)
    run_into(folder, PeerSimulation(chosen), lambda *_: None)
    folder.release()
    assert [row["iteration"] for row in rows(tmp_path)] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"message_loss": 0.1}, "needs base_station: false"),
        ({"base_station": False, "architecture": "central"}, "need a base station"),
    ],
)
def test_settings_of_the_other_mode_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        load_settings(**changes)


def test_wheeled_robots_learn_past_one_that_is_stuck(tmp_path):
    (tmp_path / "lab.yaml").write_text(
        "arena: {width: 2, height: 2, cell_size: 1.0}\nsettings: {robots: 4}\n"
        "simulation: {faults: [{kind: stuck, robot: 0, at: 10}]}"
    )
    last = run(swarm := PeerSimulation(settings(tmp_path / "lab.yaml")), 5)
    assert last.summary.robots == 3 and last.summary.mean_reward > 0.9
    assert {(each.robot, each.kind) for each in swarm.wheels.floor.bus.incidents} == {(0, "stop")}
