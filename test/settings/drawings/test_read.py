import numpy as np
import pytest
from PIL import Image
from support.runs import ROOT

from netmfg_ros import InputError, load_settings
from netmfg_ros.settings.load import settings_from_text

ELL = "0 1 0 / 0 1 0 / 0 1 1"
INK = np.array([[0, 1, 0], [0, 1, 0], [0, 1, 1]], np.uint8)


def shape_of(path, **settings):
    return str(load_settings(shape=path, **settings).shape)


@pytest.mark.parametrize(
    "saved",
    [
        b".#.\n.#.\n.##\n",
        b".#.\r\n.#.\r\n.##",
        b".#.\r.#.\r.##\r",
        b"\xef\xbb\xbf #\n #  \n ##\n\n\n",
        b"\n\n_X\n_X\n_XX\n",
        "·█\n·█\n·██".encode(),
        ".#\r\n.#\r\n.##\r\n".encode("utf-16"),
        b"010\n010\n011\n",
        b".1.\n.1.\n.11\n",
        b"0,1,0\n0,1,0\n0,1,1\n",
        b"\xef\xbb\xbf,1\r\n,1,\r\n,1,1\r\n",
        b'"0"; "1,0"\n;1\n0;1,00;1\n',
        b"sep=;\n0;1;0\n0;1;0\n0;1;1\n",
        b"\t1\n\t1\t\n\t1\t1\n",
        b"0 1 0\n0  1.0\n0 1 1e0\n",
        b",x,\n,x,\n,x,x\n",
    ],
)
def test_text_and_tables_as_people_save_them(saved, tmp_path):
    (path := tmp_path / "shape.txt").write_bytes(saved)
    assert shape_of(path) == ELL


@pytest.mark.parametrize(
    "pixels",
    [
        INK == 0,
        255 * (1 - INK),
        250 - 240 * INK,
        65535 * (1 - INK.astype(np.uint16)),
        np.dstack([255 - 55 * INK, *[255 * (1 - INK)] * 2]),
        np.dstack([0 * INK] * 3 + [255 * INK]),
        np.dstack([255 + 0 * INK] * 3 + [255 * INK]),
    ],
    ids=["1 bit", "grey", "off white", "16 bits", "red", "black on clear", "white on clear"],
)
def test_pictures_as_people_save_them(pixels, tmp_path):
    Image.fromarray(pixels).save(path := tmp_path / "shape.PNG")
    assert shape_of(path) == ELL


def test_a_palette_with_a_clear_colour(tmp_path):
    image = Image.fromarray(INK).convert("P")
    image.putpalette([0, 0, 0, 0, 0, 200])
    image.save(path := tmp_path / "shape.png", transparency=0)
    assert shape_of(path) == ELL


def test_a_large_picture_is_scaled_down_and_keeps_its_proportions(tmp_path):
    Image.fromarray(np.kron(1 - INK, np.full((50, 50), 255, np.uint8))).save(
        path := tmp_path / "a.png"
    )
    assert shape_of(path, grid_width=7, grid_height=3) == ELL
    assert shape_of("3 0 0", grid_width=2, grid_height=2) == "1.33333 0"


def test_the_top_of_a_drawing_is_the_highest_row():
    settings = load_settings(grid_width=3, grid_height=3, shape="#./..", walls="../.#")
    assert settings.shape.on_grid(3, 3).nonzero()[0].tolist() == [6]
    assert settings.walls == (4,)


def test_a_drawing_in_the_config_and_one_beside_it(tmp_path):
    (tmp_path / "walls.txt").write_text("#\n")
    (path := tmp_path / "c.yaml").write_text("walls: walls.txt\nshape: |2\n   #\n   #\n   ##\n")
    settings = load_settings(path)
    assert (settings.game, str(settings.shape), settings.walls) == ("shape", ELL, (56,))


@pytest.mark.parametrize(
    ("name", "saved", "cause"),
    [
        ("a.txt", b"", "the drawing is empty"),
        ("a.txt", b"...\n   \n", "the drawing is empty"),
        ("a.csv", b"0,0\n0,0\n", "the drawing is empty"),
        ("a.csv", b"left,right\n1,2\n", "a.csv:1: 'left' is not a weight"),
        ("a.csv", b"1,2\n-1,2\n", "a.csv:2: a weight must be from 0"),
        ("a.csv", b"1,nan\n", "a weight must be from 0"),
        ("a.png", b"\x89PNG\r\n\x1a\n\0\0", "cannot read it as a PNG"),
        ("a.png", b"", "cannot read it as a PNG"),
        ("a.txt", b"PK\x03\x04\x14", "not a PNG, nor text"),
        ("a.jpg", b"\xff\xd8", "save the drawing as PNG"),
    ],
)
def test_a_bad_drawing_is_refused_by_name(name, saved, cause, tmp_path):
    (tmp_path / name).write_bytes(saved)
    with pytest.raises(InputError, match=cause):
        shape_of(tmp_path / name)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"shape": "rnig"}, "Did you mean 'ring'"),
        ({"game": "shape"}, "needs a drawing"),
        ({"game": "target", "shape": "ring"}, "but the game is target"),
        ({"shape": "#", "walls": "#"}, "every cell of the shape is a wall"),
        ({"tasks": [{"shap": "ring"}]}, "Did you mean 'shape'"),
        ({"tasks": [{"game": "target", "targets": 99}]}, "targets has cell 99"),
    ],
)
def test_a_task_that_cannot_be_done_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        load_settings(**settings)


def test_tasks_make_up_the_run_unless_its_length_is_given():
    tasks = [{"shape": "ring", "iterations": 3}, {"game": "target", "iterations": 4}]
    assert load_settings(tasks=tasks).iterations == 7
    assert load_settings(tasks=tasks, iterations=9).iterations == 9
    even = load_settings(tasks="[{shape: ring}, {game: explore}]", iterations=10).tasks
    assert [(task.game, task.iterations) for task in even] == [("shape", 5), ("explore", 5)]


@pytest.mark.parametrize("config", ["shape", *sorted((ROOT / "examples").glob("*.yaml"))], ids=str)
def test_stored_settings_hold_their_drawings(config):
    settings = load_settings(config)
    assert settings_from_text(settings.as_yaml(), "a bag") == settings
    assert load_settings(**settings.as_dict()) == settings


@pytest.mark.parametrize("column", [(1, 0, 1), (12, 0, 1.5), (0.25, 3)])
def test_a_stored_shape_of_one_column_stays_one_column(column):
    stored = " / ".join(map(str, column))
    assert settings_from_text(f"shape: {stored}", "a bag").shape.rows == tuple(zip(column))


def test_stored_settings_open_no_file():
    with pytest.raises(InputError, match="must be written out"):
        settings_from_text(f"shape: {ROOT}/config/drawings/ring.txt", "a bag")


@pytest.mark.parametrize("text", ["0,2,\n1,0,\n", "0,2\n,\n  \n1,0\n", "\uff10,\uff12\n1,0"])
def test_what_a_spreadsheet_adds_round_a_table_does_not_scale_it(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    settings = load_settings(shape=tmp_path / "t.csv", grid_width=2, grid_height=2)
    assert settings.shape.rows == ((0, 2), (1, 0))
