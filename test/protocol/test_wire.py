import contextlib
import dataclasses
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netmfg_ros import load_settings
from netmfg_ros.learning.adoption.offers import BANDS, Offers, RewardReports
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.world.swarm_estimate import RelayedCells
from netmfg_ros.world.tally import Activity, Summary

DECODER = wire.Decoder(load_settings("demo", grid_width=2, grid_height=1))
STAMP, ROBOTS, CELLS = m.Stamp(77, 1, 42), np.array([3, 4]), np.array([1, 0])
POLICIES, REWARDS = np.full((2, 2, 5), 0.2), np.array([0.5, 1.0])
ROW = dict(zip(wire.METRICS, [0, 42, 2, 3.5, 0.5, 0.25, 0.125, 1.5], strict=True))
BROADCAST = m.Broadcast(STAMP, Offers(ROBOTS, CELLS, REWARDS, np.array([0, 4]), POLICIES))
FLAT = [0.2] * 10
SUMMARY = Summary(0, 2, 3.5, 0.5, np.array([0.25, 0.75]))
SLOPES = np.array([[-0.5] * BANDS, [math.nan] * BANDS])
NEWS = RewardReports(
    -CELLS, CELLS, REWARDS, CELLS > 0, 2 * CELLS, ROBOTS, REWARDS,
    CELLS - 1, REWARDS, ROBOTS, ROBOTS, CELLS, SLOPES,
)  # fmt: skip
NEWS_ROWS = [
    *(3, -1, 1, 0.5, 1, 2, 3, 0.5, 0, 0.5, 3, 3, 1, *SLOPES[0]),
    *(4, 0, 0, 1, 0, 0, 4, 1, -1, 1, 4, 4, 0, *SLOPES[1]),
]
BULLETIN = m.RewardBroadcast(STAMP, ROBOTS, NEWS)
TOLD = RelayedCells(*(np.full((2, 24), value) for value in (7, -1, 5, 6)))
TOLD_ROW = np.repeat([7, -1, 5, 6], 24)
TASK_ROW = {"misplaced_share": 0.5, "move_share": 0.25, "deviation_gain": 0.125}
LAYOUTS = [
    (m.Observation(STAMP, 9, 3, 8, True, CELLS, REWARDS), [1, 2, 3, 9, 8, 1], [3, 1, 0.5, 4, 0, 1]),
    (m.Answer(STAMP, 9, 3, np.array([4, 2])), [2, 2, 2, 9, 0, 0], [3, 4, 4, 2]),
    (BROADCAST, [3, 2, 14, 0, 0, 0], [3, 1, 0.5, 0, *FLAT, 4, 0, 1, 4, *FLAT]),
    (m.Adoption(STAMP, ROBOTS, CELLS), [4, 2, 2, 0, 0, 0], [3, 1, 4, 0]),
    (m.Report(STAMP, ROBOTS, CELLS, POLICIES), [5, 2, 12, 0, 0, 0], [3, 1, *FLAT, 4, 0, *FLAT]),
    (
        m.State(STAMP, ROBOTS, CELLS, ROBOTS, REWARDS),
        [6, 2, 4, 0, 0, 0],
        [3, 1, 3, 0.5, 4, 0, 4, 1],
    ),
    (m.IterationSummary(STAMP, SUMMARY), [7, 2, 1, 2, 3.5, 0.5], [0.25, 0.75]),
    (m.Metrics(STAMP, ROW), [8, 1, 8, 0, 0, 0], list(ROW.values())),
    (BULLETIN, [11, 2, 13 + BANDS, 0, 0, 0], NEWS_ROWS),
    (
        m.NeighbourUpdate(
            STAMP, 9, 50, 60, 1 - CELLS, dataclasses.replace(BROADCAST.offers, news=NEWS), TOLD
        ),
        [14, 2, 17 + BANDS + 96 + 10, 9, 50, 60],
        [
            *(3, 1, 0.5, 0, 0, *NEWS_ROWS[1 : 13 + BANDS], *TOLD_ROW, *FLAT),
            *(4, 0, 1, 4, 1, *NEWS_ROWS[14 + BANDS :], *TOLD_ROW, *FLAT),
        ],
    ),
    (
        m.Step(STAMP, 50, ROBOTS, CELLS, ROBOTS, REWARDS),
        [15, 2, 4, 50, 0, 0],
        [3, 1, 3, 0.5, 4, 0, 4, 1],
    ),
    (
        m.Beliefs(STAMP, ROBOTS, np.eye(2), POLICIES),
        [16, 2, 13, 0, 0, 0],
        [3, 1, 0, *FLAT, 4, 0, 1, *FLAT],
    ),
    (
        m.TaskSummary(STAMP, Activity(0.5, np.array([0.25, 0.75]))),
        [12, 2, 1, 0.5, -1, 0],
        [0.25, 0.75],
    ),
    (m.TaskSummary(STAMP, Activity(0.5, None, 0.25)), [12, 1, 1, 0.5, 0.25, 0], [0]),
    (m.TaskMetrics(STAMP, TASK_ROW), [13, 1, len(TASK_ROW), 0, 0, 0], list(TASK_ROW.values())),
    (
        m.TaskMetrics(STAMP, TASK_ROW | {"regret": -0.25}),
        [13, 1, len(TASK_ROW), -0.25, 1, 0],
        list(TASK_ROW.values()),
    ),
    (
        m.Readings(STAMP, np.array([3, 5]), np.array([1, 0]), np.array([0.5, np.nan])),
        [17, 2, 3, 0, 0, 0],
        [3, 1, 0.5, 5, 0, -1],
    ),
    (m.SensorReport(STAMP, 3, 1, 0.5), [18, 1, 3, 0, 0, 0], [3, 1, 0.5]),
]
TEXTS = [
    m.Hello("agent", 9, {"a": 1}, {"seed": 0}, 3, 1, 77, 1, 5, True, [1]),
    m.Status(9, 77, "running", 5, 8, ["robot_1"], {"4": "no"}),
]


@pytest.mark.parametrize(("message", "header", "rows"), LAYOUTS)
def test_version_1_layouts(message, header, rows):
    literal = np.array([1, header[0], 77, 1, 42, *header[1:], *rows])
    np.testing.assert_array_equal(wire.encode_table(message).data, literal)
    decoded = DECODER.table(type(message), literal)
    np.testing.assert_equal(dataclasses.asdict(decoded), dataclasses.asdict(message))


@pytest.mark.parametrize(
    ("index", "value", "reason"),
    [
        (0, 2, "wrong_version"),
        (1, 5, "malformed"),
        (4, 1e9, "malformed"),
        (5, 3, "malformed"),
        (10, 4, "malformed"),
        (11, 2, "malformed"),
        (11, 0.5, "malformed"),
        (12, math.nan, "not_finite"),
        (12, 6.6, "impossible_score"),
        (12, -0.1, "impossible_score"),
        (14, math.inf, "not_finite"),
        (14, 0.3, "off_simplex"),
    ],
)
def test_a_bad_broadcast_is_dropped_for_its_reason(index, value, reason):
    data = wire.encode_table(BROADCAST).data
    data[index] = value
    with pytest.raises(m.Dropped, match=reason):
        DECODER.table(m.Broadcast, data)


@settings(max_examples=600)
@given(st.sampled_from(LAYOUTS), st.data())
def test_a_corrupted_table_is_dropped_or_means_what_it_says(layout, draw):
    message = layout[0]
    data = wire.encode_table(message).data
    index = draw.draw(st.integers(0, len(data) - 1))
    data[index] = draw.draw(st.floats() | st.integers(-2, 6))
    data = data[: draw.draw(st.sampled_from([len(data), len(data), index]))]
    with contextlib.suppress(m.Dropped):
        again = wire.encode_table(DECODER.table(type(message), data)).data
        np.testing.assert_array_equal(again[wire.HEADER :], data[wire.HEADER :])
        may_not_know = isinstance(
            message, m.Metrics | m.TaskMetrics | m.RewardBroadcast | m.NeighbourUpdate
        )
        assert not np.isinf(again).any() and (may_not_know or np.isfinite(again).all())


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.sampled_from(TEXTS), st.data())
def test_a_corrupted_text_is_dropped_or_well_typed(message, draw):
    values = json.loads(wire.encode_text(message))
    assert wire.decode_text(type(message), json.dumps(values | {"later": 1})) == message
    key = draw.draw(st.sampled_from(list(vars(message))))
    values[key] = draw.draw(JSON)
    with contextlib.suppress(m.Dropped):
        decoded = wire.decode_text(type(message), json.dumps(values))
        assert type(getattr(decoded, key)) is type(getattr(message, key))


@pytest.mark.parametrize("text", ["", "[]", "{", "[" * 100_000, '{"version": 1}', "9" * 5000])
def test_text_that_is_no_message_is_dropped(text):
    with pytest.raises(m.Dropped, match="malformed"):
        wire.decode_text(m.Hello, text)


@pytest.mark.parametrize(
    ("column", "value"),
    [(1, 2), (1, -2), (2, -1), (3, 1.5), (4, 2), (5, 0.5), (12, 101), (13, 9), (13, math.inf)],
)
def test_impossible_news_is_dropped(column, value):
    data = wire.encode_table(BULLETIN).data
    data[wire.HEADER + column] = value
    with pytest.raises(m.Dropped):
        DECODER.table(m.RewardBroadcast, data)
