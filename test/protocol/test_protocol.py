import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.memory_swarm import MemorySwarm

from netmfg_ros import RunError, load_settings, simulate
from netmfg_ros.common.errors import Superseded
from netmfg_ros.learning.mirror_ascent import on_simplex
from netmfg_ros.protocol import messages as m

SHORT = {"robots": 5, "iterations": 3, "sample_steps": 5, "evaluation_steps": 2, "deadline": 1}
LENGTH = 9


def swarm(**overrides):
    return MemorySwarm(load_settings("demo", **SHORT | {"iterations": 30} | overrides))


VARIETY = st.fixed_dictionaries(
    {
        "architecture": st.sampled_from(["networked", "networked", "independent", "central"]),
        "learner": st.sampled_from(["online", "replay", "model"]),
        "score": st.sampled_from(["return", "priority", "random"]),
        "temperature": st.sampled_from([0, 1, "annealed"]),
        "game": st.sampled_from(["cluster", "crowd"]),
        "radius": st.sampled_from([0, 0.3, 1]),
        "communication_rounds": st.integers(0, 3),
        "steps_per_sample": st.integers(1, 2),
        "robots_per_process": st.integers(1, 5),
        "update_failure": st.sampled_from([0, 0.5]),
        "entropy": st.sampled_from([0, 0.1]),
        "initial_robots": st.sampled_from([2, 5]),
        "join_iteration": st.just(1),
        "replay_passes": st.just(2),
        "seed": st.integers(0, 99),
    }
)


CAMPS = st.fixed_dictionaries(
    {
        "shape": st.sampled_from(["", "#./.#", "3 0 1 / 0 0 2"]),
        "tasks": st.sampled_from(["", "[{game: crowd, iterations: 2}, {shape: ring}]"]),
        "radius": st.sampled_from([0, 0.3, 1]),
        "communication_rounds": st.integers(1, 3),
        "robots": st.sampled_from([5, 20]),
        "robots_per_process": st.sampled_from([1, 3, 17]),
        "update_failure": st.sampled_from([0, 0.5]),
        "liars": st.integers(0, 2),
        "iterations": st.just(5),
        "seed": st.integers(0, 99),
    }
)


@given(VARIETY | CAMPS)
def test_any_order_of_arrival_and_any_repeats_give_the_headless_result(variety):
    chosen = load_settings("demo", **SHORT | variety)
    nodes, expected = MemorySwarm(chosen, seed=chosen.seed, repeat=0.2), simulate(chosen)
    rows = nodes.finish()
    np.testing.assert_equal({k: [row[k] for row in rows] for k in rows[0]}, expected.metrics)
    final = np.concatenate([agent.side.learner.policy for agent in nodes.agents])
    np.testing.assert_array_equal(final, expected.policies)


def assert_buffers_are_true(nodes):
    """Every stored transition must be two consecutive steps that the world really took."""
    true = {
        (state.stamp.tick, robot): (cell * 5 + action, reward)
        for state in nodes.of(m.State)
        for robot, cell, action, reward in zip(
            state.robots, state.cells, state.actions, state.rewards, strict=True
        )
    }
    s, grid = nodes.settings, nodes.agents[0].side.learner.batch.grid
    for learner in (agent.side.learner for agent in nodes.agents):
        stored = learner.experience.buffer(s.sample_steps, s.steps_per_sample)
        ticks = range(
            start := learner.iteration * learner.schedule.length, start + learner.schedule.sampling
        )
        for row, robot in enumerate(learner.robots):
            steps = [true.get((tick, robot)) for tick in ticks]
            for pair, reward, ahead in zip(
                *(a[:, row] for a in vars(stored).values()), strict=True
            ):
                assert (pair, reward) in steps
                assert s.game == "crowd" or grid.next_cell[divmod(pair, 5)] == ahead // 5


@settings(max_examples=30)
@given(
    VARIETY,
    st.sampled_from([0, 0.1, 0.3]),
    st.lists(st.sampled_from(["freeze", "thaw", "restart agent", "restart world"]), max_size=5),
)
def test_any_mix_of_faults_ends_with_sound_policies_and_true_buffers(variety, loss, faults):
    chosen = load_settings("demo", **SHORT | variety | {"start_timeout": 0})
    nodes = MemorySwarm(chosen, seed=chosen.seed, loss=loss, repeat=0.1)
    for fault in faults:
        for _ in range(nodes.random.randrange(20, 120)):
            nodes.turn()
        if nodes.world.stamp.tick == nodes.world.schedule.ticks:
            break
        assert_buffers_are_true(nodes)
        agent = nodes.random.choice(nodes.agents)
        if fault == "freeze":
            nodes.freeze(agent)
        elif fault == "thaw":
            nodes.thaw()
        elif fault == "restart agent":
            nodes.kill(agent)
            nodes.start_agent(agent.side.learner.robots)
        else:
            nodes.start_world()
    nodes.thaw()
    nodes.run_until(lambda: nodes.world.finished)
    assert nodes.of(m.IterationSummary)[-1].summary.iteration == 2
    assert all(on_simplex(agent.side.learner.policy) for agent in nodes.agents)


def test_a_frozen_robot_costs_one_deadline_and_rejoins():
    nodes = swarm()
    nodes.run_to(LENGTH + 1)
    nodes.freeze(nodes.agents[2])
    start = nodes.now
    nodes.run_to(LENGTH + 4)
    assert nodes.now - start < 1.3
    assert nodes.world.robots.tolist() == [0, 1, 3, 4] and nodes.world.missing(nodes.now) == [
        "robot_2"
    ]
    nodes.thaw()
    nodes.world.step_once()
    nodes.run_for(1)
    nodes.world.resume()
    nodes.run_to(LENGTH + 7)
    assert len(nodes.world.robots) == 5
    assert_buffers_are_true(nodes)


def test_a_robot_that_is_always_too_slow_is_kept_out_for_longer_each_time():
    nodes = swarm(iterations=200, tick_rate=10)
    slow = nodes.agents[1]
    slow.side.actions = lambda now: None  # it never answers in time
    hello = slow.world.hello()
    slow.world.hello = lambda: hello
    nodes.run_for(70)
    assert sum("lost robot_1" in warning for warning in nodes.warnings) <= 7
    assert nodes.world.stamp.tick > 450


def test_a_duplicate_is_refused_and_a_restart_is_not():
    nodes = swarm(tick_rate=10)
    nodes.run_to(3)
    twin = nodes.start_agent([1])
    nodes.run_for(3)
    assert "robot_1 is already in the swarm" in "".join(nodes.world.roster.refused.values())
    assert not twin.world.live and not nodes.warnings
    assert twin not in nodes.agents
    nodes.kill(nodes.agents[3])
    successor = nodes.start_agent([3])
    nodes.run_for(3)
    assert successor.world.live and len(nodes.world.roster.refused) == 1


def test_other_settings_are_refused_by_name():
    nodes = swarm()
    stranger = nodes.start_agent([7], dataclasses.replace(nodes.settings, radius=0.5))
    nodes.run_to(3)
    assert not stranger.world.live
    assert "radius is 0.5, not 1.0" in "".join(nodes.world.roster.refused.values())


def test_a_wait_that_times_out_names_who_is_missing():
    nodes = swarm(start_timeout=30)
    nodes.freeze(nodes.agents[1], nodes.agents[4])
    with pytest.raises(RunError, match="waited 30 s for robot_1, robot_4"):
        nodes.run_for(31)
    assert not nodes.of(m.Observation)


def test_nothing_starts_until_agents_have_found_each_other():
    nodes = swarm(start_timeout=30)
    nodes.ports[nodes.agents[2]].links = lambda: {"inbox publishers": 3}
    with pytest.raises(RunError, match=r"robot_2 has found 3 of 5 inbox.*robots_per_process"):
        nodes.run_for(31)


def test_a_swarm_that_loses_every_robot_fails_in_the_end():
    nodes = swarm(start_timeout=10)
    nodes.run_to(3)
    nodes.freeze(*nodes.agents)
    with pytest.raises(RunError, match="waited 10 s for robot_0"):
        nodes.run_for(12)


def test_a_new_world_takes_up_the_run_and_no_policy_is_lost():
    nodes = swarm()
    nodes.run_to(4 * LENGTH + 2)
    run, before = (
        nodes.world.stamp.run,
        [agent.side.learner.policy.copy() for agent in nodes.agents],
    )
    nodes.start_world()
    nodes.run_until(lambda: all(agent.world.stamp.epoch == 2 for agent in nodes.agents))
    assert nodes.world.stamp[:2] == (run, 2)
    np.testing.assert_array_equal([agent.side.learner.policy for agent in nodes.agents], before)
    assert [row["iteration"] for row in nodes.finish()] == list(range(30))


@pytest.mark.parametrize("paused", [False, True])
@pytest.mark.parametrize("start_paused", [False, True])
def test_a_restarted_world_is_paused_only_if_the_last_one_was(paused, start_paused):
    nodes = swarm(start_paused=start_paused, tick_rate=5)
    nodes.world.resume()
    nodes.run_to(LENGTH + 2)
    if paused:
        nodes.world.pause()
    nodes.run_for(1)
    nodes.start_world(restarted=True)
    nodes.run_for(5)
    assert nodes.world.phase == ("paused" if paused else "running")


def test_a_leftover_robot_does_not_take_over_the_next_run():
    nodes = swarm()
    nodes.run_to(4 * LENGTH)
    earlier = nodes.world.stamp.run
    nodes.kill(*nodes.agents[1:])
    nodes.start_world()
    nodes.run_for(5)
    for robot in range(1, 5):
        nodes.start_agent([robot])
    nodes.run_for(5)
    assert list(nodes.world.roster.refused.values()) == [
        "robot_0 is of an earlier run. Start it afresh."
    ]
    nodes.start_agent([0])
    nodes.run_to(1)
    assert nodes.world.stamp.run != earlier and nodes.world.stamp[1:] == (1, 1)


def test_a_restarted_world_takes_up_the_run_of_most_robots():
    earlier, nodes = swarm(), swarm()
    earlier.start_world()
    earlier.run_to(9 * LENGTH)
    nodes.run_to(2)
    run = nodes.world.stamp.run
    assert run != earlier.world.stamp.run
    nodes.kill(nodes.agents[0])
    nodes.start_world(restarted=True)
    earlier.world.pause()
    earlier.run_for(1)
    nodes.world.on_hello(earlier.agents[0].world.hello(), 0)
    nodes.run_to(LENGTH)
    assert nodes.world.stamp.run == run and len(nodes.world.robots) == 4


def test_a_run_is_not_resumed_from_nothing():
    nodes = swarm()
    nodes.start_world(measured_iterations=5)
    with pytest.raises(RunError, match="no robot has a checkpoint"):
        nodes.run_for(5)


def test_a_policy_given_to_the_world_alone_is_refused():
    nodes = swarm()
    nodes.settings = dataclasses.replace(nodes.settings, initial_policy="policies.npz")
    nodes.start_world()
    nodes.run_for(5)
    assert "initial_policy, and robot_3 was not" in "".join(nodes.world.roster.refused.values())


def test_a_second_world_gives_way():
    nodes = swarm()
    nodes.run_to(1)
    running = nodes.of(m.Status)[-1]
    nodes.start_world()
    with pytest.raises(Superseded):
        nodes.world.on_status(running)


def test_pause_step_and_tick_rate():
    nodes = swarm(start_paused=True, tick_rate=2)
    nodes.run_for(5)
    assert (nodes.world.phase, nodes.world.stamp.tick) == ("paused", 0)
    nodes.world.step_once()
    nodes.run_for(5)
    assert nodes.world.stamp.tick == 1
    nodes.world.resume()
    nodes.run_for(10)
    assert nodes.world.stamp.tick == pytest.approx(21, abs=1) and not nodes.warnings


def test_an_agent_is_told_of_its_own_robots_only():
    nodes = swarm(robots_per_process=2, iterations=1)
    nodes.finish()
    assert {(seen.first, len(seen.cells)) for seen in nodes.of(m.Observation)} == {
        (0, 2), (2, 2), (4, 1),
    }  # fmt: skip
