"""Nav2 and MovingAI maps as walls."""

import math

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from support.runs import assert_same_run

from netmfg_ros import InputError, load_settings
from netmfg_ros.cli.main import main
from netmfg_ros.settings.drawings.map_walls import placed_map
from netmfg_ros.settings.drawings.nav2 import OCCUPIED, OccupancyMap
from netmfg_ros.settings.fleet_outline import Placement

FLOOR = "type octile\nheight 4\nwidth 4\nmap\n@...\n..T.\n.GS.\n.OW.\n"
FOUR = {"grid_width": 4, "grid_height": 4}
KEYS = {"resolution": 0.05, "origin": [-2.0, -1.0, 0.0], "negate": 0}
KEYS |= {"occupied_thresh": 0.65, "free_thresh": 0.196}


def room():
    """5 x 4 m. A wall of one pixel runs along x = 0.5 m, from y = 1 m to y = 2 m."""
    pixels = np.full((80, 100), 254, np.uint8)
    pixels[20:40, 50] = 0
    return pixels


def nav2(folder, pixels, image="map.pgm", **keys):
    Image.fromarray(np.asarray(pixels, np.uint8)).save(folder / image)
    (folder / "map.yaml").write_text(yaml.safe_dump({"image": image} | KEYS | keys))
    return folder / "map.yaml"


def lab(plan, origin=(-1, 0)):
    arena = {"width": 3, "height": 2, "cell_size": 1, "origin": list(origin)}
    fleet = {"arena": arena, "settings": {"walls": plan.name, "robots": 2}}
    (path := plan.with_name("lab.yaml")).write_text(yaml.safe_dump(fleet))
    return path


@pytest.mark.parametrize("text", [FLOOR, FLOOR.replace("\n", "\r\n"), FLOOR.partition("\n")[2]])
def test_a_movingai_heading_is_not_ink(tmp_path, text):
    (path := tmp_path / "floor.map").write_bytes(text.encode())
    assert load_settings(walls=path, **FOUR).walls == (1, 2, 10, 12)
    assert load_settings(walls=text, **FOUR).walls == (1, 2, 10, 12)


def test_a_large_movingai_map_loses_no_wall(tmp_path):
    rows = ["." * 700 + "@" + "." * 323] * 512 + ["." * 1024] * 512
    (path := tmp_path / "a.map").write_text("height 1024\nwidth 1024\nmap\n" + "\n".join(rows))
    assert load_settings(walls=path, **FOUR).walls == (10, 14)


def test_a_map_may_have_no_walls_and_says_if_it_leaves_a_rest(caplog):
    assert load_settings(walls="height 1\nwidth 2\nmap\n..\n").walls == ()
    assert "fills 2 x 1 cells" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("height 4", "height 5", "has 4 rows, but its height is 5"),
        ("..T.", "..T", ":6: this row has 3 cells, not 4"),
        ("..T.", "..?.", r"'\?' is no MovingAI terrain"),
        ("width 4\n", "", "needs a height and a width"),
        ("map\n", "", "is none of them"),
        ("height 4", "height 99999999", "more than 4,000,000 cells"),
    ],
)
def test_a_damaged_movingai_map_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        load_settings(walls=FLOOR.replace(old, new))


@pytest.mark.parametrize(
    ("pixels", "keys"),
    [
        (room(), {}),
        (room(), {"image": "map.png", "mode": "Trinary", "map_type": "occupancy"}),
        (np.dstack([room()] * 3), {"image": "map.png"}),
        (255 - room(), {"negate": 1}),
        (255 - room(), {"negate": True, "mode": "scale"}),
        (np.where(room(), 0, 100), {"mode": "raw"}),
        (np.where(room(), 180, 120), {"free_thresh": 0.3, "occupied_thresh": 0.5}),
        (np.rot90(room(), -1), {"origin": [3, -1, math.pi / 2]}),
        (np.rot90(room(), 2), {"origin": [3, 3, 3.14159]}),
        (room().repeat(2, 0).repeat(2, 1), {"resolution": 0.025}),
    ],
)
def test_a_nav2_map_is_placed_on_the_arena(tmp_path, pixels, keys, caplog):
    assert load_settings(lab(nav2(tmp_path, pixels, **keys))).walls == (4,)
    assert not caplog.text


def test_the_arenas_origin_moves_it_over_the_map(tmp_path):
    assert load_settings(lab(nav2(tmp_path, room()), origin=(0, 0.5))).walls == (0, 3)


def test_pixels_may_be_larger_than_cells(tmp_path):
    plan = nav2(tmp_path, [[254, 0]], resolution=2, origin=[-2, 0, 0])
    assert load_settings(lab(plan)).walls == (1, 2, 4, 5)


@settings(max_examples=20)
@given(st.floats(-4, 4), st.floats(0.02, 0.7), st.integers(0, 2**32))
def test_every_point_of_an_occupied_pixel_is_in_a_wall_and_no_wall_is_far_from_one(yaw, size, seed):
    random, side = np.random.default_rng(seed), math.ceil(12 / size)
    turn = np.array([[math.cos(yaw), -math.sin(yaw)], [math.sin(yaw), math.cos(yaw)]])
    origin = turn @ [-6, -6]
    pixels = (random.uniform(4, 8, (4, 2)) / size).astype(int)
    states = np.zeros((side, side), np.uint8)
    states[side - 1 - pixels[:, 1], pixels[:, 0]] = OCCUPIED
    plan = OccupancyMap(states, size, (*origin, yaw))
    walls = placed_map(plan, (16, 16), Placement(0.5, (-4, -4), "map"), "a map")[::-1]
    within = np.stack(np.meshgrid(*[np.linspace(0.01, 0.99, 25)] * 2), -1).reshape(-1, 1, 2)
    points = ((pixels + within).reshape(-1, 2) * size @ turn.T + origin + 4) / 0.5
    assert walls[points[:, 1].astype(int), points[:, 0].astype(int)].all()
    for centre in np.argwhere(walls)[:, ::-1] + 0.5:
        assert abs(points - centre).max(axis=1).min() < 0.57


@pytest.mark.parametrize(
    ("colour", "keys"),
    [
        ((205, 205, 205, 255), {}),
        ((254, 254, 254, 0), {"mode": "scale"}),
        ((128, 128, 128, 255), {"mode": "scale"}),
    ],
)
def test_unknown_space_is_a_wall_but_a_speck_is_not(tmp_path, colour, keys, caplog):
    pixels = np.dstack([room()] * 3 + [np.full_like(room(), 255)])
    pixels[40:50, 20:40] = pixels[50, 70] = colour
    assert load_settings(lab(nav2(tmp_path, pixels, "map.png", **keys))).walls == (0, 4)
    assert "1 cells are walls because the map does not know them" in caplog.text
    assert "1 cells stay open that have specks" in caplog.text


def test_a_threshold_that_frees_unknown_space_is_obeyed_with_a_warning(tmp_path, caplog):
    plan = nav2(tmp_path, np.minimum(room(), 205), free_thresh=0.25)
    assert load_settings(lab(plan)).walls == (4,)
    assert "Set it to 0.196" in caplog.text


def test_cells_that_leave_the_map_are_walls(tmp_path):
    assert load_settings(lab(nav2(tmp_path, room()), origin=(0.75, 0))).walls == (2, 5)
    with pytest.raises(InputError, match="no cell of the arena lies wholly on this map"):
        load_settings(lab(nav2(tmp_path, room()), origin=(20, 0)))


@pytest.mark.parametrize("margin", [0, 100])
def test_with_no_arena_the_known_part_is_scaled_to_the_grid(tmp_path, margin):
    plan = nav2(tmp_path, np.pad(room(), margin, constant_values=205))
    assert load_settings(walls=plan, grid_width=5, grid_height=4).walls == (12,)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("resolution: 0.05", "", "it has no resolution"),
        ("resolution: 0.05", "resolution: 0,05", "has a comma"),
        ("resolution: 0.05", "resolution: 0", "resolution must be from"),
        ("negate", "negat", "Did you mean 'negate'"),
        ("negate: 0", "negate: 1", "every cell holds a wall"),
        ("negate: 0", "mode: binary", "must be one of trinary"),
        ("0.196", "0.7", "free_thresh is above"),
        ("- 0.0\n", "", r"origin must be \[x, y, yaw\]"),
        ("map.pgm", "/home/someone/map.pgm", "write 'image: map.pgm'"),
    ],
)
def test_a_damaged_nav2_map_is_refused(tmp_path, old, new, cause):
    plan = nav2(tmp_path, room())
    plan.write_text(plan.read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        load_settings(lab(plan))


def test_a_map_is_neither_a_shape_nor_a_config(tmp_path):
    with pytest.raises(InputError, match="can give walls, but not a shape"):
        load_settings(shape=nav2(tmp_path, room()))
    with pytest.raises(InputError, match="is a Nav2 map"):
        load_settings(tmp_path / "map.yaml")


def test_a_run_is_repeated_from_its_folder_without_the_map(tmp_path):
    short = ["--set", "iterations=1", "--set", "sample_steps=2", "--set", "evaluation_steps=1"]
    fleet = lab(nav2(tmp_path, room()))
    assert main(["simulate", str(fleet), *short, "--out", f"{tmp_path}/first"]) == 0
    for file in tmp_path.glob("map.*"):
        file.unlink()
    assert main(["simulate", f"{tmp_path}/first/config.yaml", "--out", f"{tmp_path}/again"]) == 0
    assert_same_run(tmp_path / "first", tmp_path / "again")
