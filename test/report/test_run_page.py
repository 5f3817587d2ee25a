import json
import re

import pytest

from netmfg_ros import load_settings, simulate, write_report


@pytest.fixture
def page(tmp_path):
    def write(*config, **settings):
        simulate(load_settings(*config, **settings), out=tmp_path)
        return write_report(tmp_path).read_text()

    return write


def test_each_task_is_drawn_from_the_tick_at_which_it_begins(page):
    tasks = [{"shape": "2 1", "iterations": 2}, {"game": "target", "iterations": 1}]
    text = page("demo", grid_width=2, grid_height=2, walls=[0], tasks=tasks)
    frames = json.loads(re.search('id="frames" type="application/json">(.*?)</', text)[1])
    assert frames["wanted"] == [[0, [0, 0, 1, 0.5]], [84, []]]
    assert (frames["walls"], frames["targets"]) == ([0], [[0, []], [84, [0, 1, 2, 3]]])
    assert "playing shape, then target" in text


@pytest.mark.parametrize(
    ("settings", "headline"),
    [
        ({"game": "cluster"}, "steps to reach 0.9"),
        ({"game": "explore"}, "steps until the reward levels off"),
        ({"shape": "ring"}, "steps to get within 5%"),
    ],
)
def test_the_headline_suits_the_task(page, settings, headline):
    text = page(robots=100, iterations=12, **settings)
    assert re.findall("steps (?:to|until)[^<]*", text)[0].startswith(headline)
    assert "not reached" not in text and "How policies spread" in text


def test_robots_that_differ_are_not_shown_as_a_mean(page):
    assert "The 4 commonest of" in page("shape", iterations=5)
