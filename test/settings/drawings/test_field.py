"""The setting `field`, as users write it."""

import numpy as np
import pytest
from support.fleets import write_fleet

from netmfg_ros import InputError, load_settings
from netmfg_ros.settings.load import settings_from_text

SMALL = {"game": "source", "grid_width": 3, "grid_height": 2}
SAMPLES = ((0, (0.25, 0.75)), (5, (1.0,)))


def from_file(folder, content, encoding="utf-8", **more):
    (path := folder / "relevé 1.csv").write_bytes(content.encode(encoding))
    return load_settings(**SMALL | more, field=path)


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ("x,y,value\n0,0,0.25\n0.9,0.2,.75\n2,1,1\n", "utf-8"),
        ("X, Y, Value\r\n0, 0, 0.25\r\n\r\n0, 0, 7.5e-1\r\n2, 1, 1\r\n,,\r\n", "utf-8-sig"),
        ("sep=;\nx;y;value\n0;0;0,25\n0,5;0;0,75\n2;1;1", "cp1252"),
        ("value\tx\ty\n0.25\t0\t0\n0.75\t0\t0\n1\t2\t1\n", "utf-16"),
        (',"x","y","value",note\n0,0,0,0.25,"a, b"\n1,0,0,"0.75",\n2,2,1,1,c\n', "utf-8"),
        ("# x,y,value\n0,0,0.25\n0,0,0.75\n2,1,1\n", "utf-8"),
        ("# a survey\nx y value\n0  0 0.25\n0 0  0.75\n2 1 1\n", "utf-8"),
    ],
)
def test_a_survey_is_read_however_it_was_saved(tmp_path, content, encoding):
    assert from_file(tmp_path, content, encoding).field.samples == SAMPLES


def test_a_survey_is_in_metres_on_an_arena(tmp_path):
    (path := tmp_path / "light.csv").write_text("x,y,value\n-0.1,0.1,0.5\n0.1,1.2,1\n")
    arena = {"width": 2, "height": 2, "cell_size": 0.8, "origin": [-0.8, 0]}
    settings = load_settings(write_fleet(tmp_path, arena=arena), game="source", field=path)
    assert settings.field.samples == ((0, (0.5,)), (3, (1.0,)))


@pytest.mark.parametrize(
    ("drawing", "means"),
    [
        ("#../..#", [0, 0, 1, 1, 0, 0]),
        ("124/...", [0, 0, 0, 0.25, 0.5, 1]),
        ("0.5 0 0.2", [0, 0, 0, 0.5, 0, 0.2]),
    ],
)
def test_a_drawing_gives_readings_of_at_most_one(drawing, means):
    np.testing.assert_allclose(load_settings(**SMALL, field=drawing).field.means(6), means)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("x,y,rssi\n0,0,1", "csv:1: the heading must have x, y and value once each"),
        ("x,y,value\n0,0,bright", "csv:2: 'bright' is not a number"),
        ("x,y,value\n0,0,inf", "'inf' is not a number"),
        ("x,y,value\n0,0,0,5", "csv:2: 4 fields, and the heading has 3"),
        ('x,y,value\n0,0,"1\n1,1,1', "csv:2: unexpected end of data"),
        ("x,y,value\n", "no row under the heading has a value"),
        ("x,y,value\n0,0,-54\n1,0,-60", "values run from -60 to -54. Scale them"),
        ("x,y,value\n7,0,1", "none of its 1 points lies in the grid of 3 x 2 cells"),
    ],
)
def test_a_bad_survey_is_refused_with_its_cause(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        from_file(tmp_path, rows)


def test_what_is_left_out_or_clipped_is_said(tmp_path, caplog):
    field = from_file(tmp_path, "x,y,value\n0,0,1.2\n1,0,\n9,9,1\n1,1,0.5\n2,1,0\n").field
    assert field.samples == ((0, (1.0,)), (4, (0.5,)), (5, (0.0,)))
    for said in ("1 rows have no value", "1 points lie outside", "1 of them are read as 0 or 1"):
        assert said in caplog.text


def test_a_stored_config_holds_its_fields(tmp_path):
    tasks = [{"game": "cover"}, {"field": "#.#"}, {"game": "cluster"}]
    settings = from_file(tmp_path, "x,y,value\n0,0,0.00001\n0,0,0.123456\n2,1,1", tasks=tasks)
    assert [len(task.field.samples) for task in settings.tasks] == [2, 2, 0]
    assert settings_from_text(settings.as_yaml(), "stored") == settings


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"game": "cover"}, "Give a `field`, or a fleet file that names sensors"),
        ({"field": "ring"}, "the cluster game reads no sensor"),
        ({"sensor_noise": 0.1}, "need a `field`"),
        ({"game": "paid", "field": "samples 64=1"}, "cells end at 63"),
        ({"game": "paid", "field": "samples 1=2"}, "2 is above 1"),
    ],
)
def test_settings_that_cannot_work_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        load_settings(**given)
