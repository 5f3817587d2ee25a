import tracemalloc

import numpy as np
import pytest
from PIL import Image

from netmfg_ros import InputError, load_settings

ELL = np.pad([[1, 0], [1, 0], [1, 1]], 1)
CLEAR, WHITE, BLACK, GREY = (0, 0, 0, 0), (255,) * 4, (0, 0, 0, 255), (102, 102, 102, 255)


@pytest.fixture
def saved(tmp_path):
    def save(pixels, name="a.png", **options):
        Image.fromarray(np.asarray(pixels, np.uint8)).save(tmp_path / name, **options)
        return tmp_path / name

    return save


def weights(path):
    return np.array(load_settings(shape=path).shape.rows).tolist()


def walls(path, side=4):
    return load_settings(walls=path, grid_width=side, grid_height=side).walls


def test_on_a_transparent_ground_no_ink_is_lost(saved):
    assert weights(saved([[WHITE, CLEAR, BLACK]])) == [[1, 0, 1]]
    assert weights(saved([[GREY, CLEAR, BLACK]])) == [[0.6, 0, 1]]
    assert walls(saved([[(255, 255, 0, 255), CLEAR, BLACK]])) == (12, 14)


def test_transparent_corners_do_not_make_white_paper_ink(saved):
    pixels = np.array([WHITE, BLACK])[ELL]
    pixels[0, 0] = CLEAR
    assert weights(saved(pixels)) == ELL.tolist()


@pytest.mark.parametrize("paper", [(200, 200, 200), (255, 240, 120), (150, 200, 255)])
def test_tinted_paper_has_no_weight(saved, paper):
    grain = np.random.default_rng(0).integers(0, 8, (*ELL.shape, 1))
    assert (
        weights(saved(np.array([paper, (0, 0, 0)])[ELL] - grain * (1 - ELL[..., None])))
        == ELL.tolist()
    )


def test_pale_ink_along_half_of_the_border_is_not_paper(saved):
    pixels = np.array([[225, 225, 225], [225, 0, 255], [255, 255, 255]])
    np.testing.assert_allclose(weights(saved(pixels)), 1 - pixels / 255, atol=1e-6)


@pytest.mark.parametrize(("ground", "ink"), [(0, 255), (40, 200), (100, 0), (180, 255)])
def test_a_dark_ground_is_refused(saved, ground, ink):
    with pytest.raises(InputError, match="the ground seems to be dark"):
        weights(saved(np.where(ELL, ink, ground)))


def test_a_frame_is_a_shape_and_walls_may_surround_a_floor(saved):
    assert weights(saved(np.pad([[255]], 1))) == [[1, 1, 1], [1, 0, 1], [1, 1, 1]]
    assert len(walls(saved(255 * ELL), side=5)) == 16


def test_a_picture_is_turned_as_a_viewer_turns_it(saved):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert weights(saved(np.rot90(255 - 255 * ELL), exif=exif)) == ELL.tolist()


def test_a_thin_wall_beside_a_solid_block_is_kept(saved, caplog):
    plan = np.full((80, 80), 254)
    plan[:60, 49:51] = plan[60:, :20] = 0
    assert walls(saved(plan)) == (0, 6, 10, 14)
    assert not caplog.text


@pytest.mark.parametrize("size", [9, 31, 50, 203])
def test_a_wall_of_one_pixel_parts_the_floor_wherever_it_lies(saved, size, caplog):
    for column in range(0, size, size // 9):
        plan = np.full((size, size), 255)
        plan[:, column] = 0
        assert walls(saved(plan)) == tuple(range(int((column + 0.5) * 4 / size), 16, 4))
    assert "cut the floor into 2 parts" in caplog.text


def test_a_block_that_overshoots_a_little_takes_no_more_cells(saved, caplog):
    plan = np.full((200, 200), 255)
    plan[48:102, 47:101] = 0
    assert walls(saved(plan)) == (9,)
    assert "just overlaps" in caplog.text


def test_a_wall_that_is_too_pale_is_not_lost_in_silence(saved, caplog):
    assert walls(saved([[0, 255, 180], [255] * 3])) == (12,)
    assert "1 cells are marked, but are not walls" in caplog.text


@pytest.mark.parametrize("key", ["shape", "walls"])
def test_a_large_scan_takes_a_few_bytes_a_pixel(tmp_path, key):
    scan = Image.new("1", (4000, 4000), 1)
    scan.paste(0, (1000, 1000, 1500, 1500))
    scan.save(path := tmp_path / "scan.png")
    tracemalloc.start()
    settings = load_settings(**{key: path})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert list(settings.walls or settings.shape.on_grid(8, 8).nonzero()[0]) == [42]
    assert peak < 6 * 4000**2


@pytest.mark.parametrize(
    "content",
    [
        b"P5 3 1 255\n\x00\xff\x00",
        b"P5\n# CREATOR: a tool\n3 1\n# 5 5\n15\n\x00\x0f\x00",
        b"P5\n3 1\n65535\n\x00\x00\xff\xff\x00\x00",
        b"P2\r\n3 1\r\n255\r\n0 255\r\n0\r\n",
        b"P5\r\n3 1\r\n255\r\n\x00\xff\x00",
    ],
)
def test_a_pgm_needs_no_pillow(tmp_path, content, monkeypatch):
    monkeypatch.setattr("netmfg_ros.common.extras.available", lambda _: False)
    (path := tmp_path / "a.pgm").write_bytes(content)
    assert weights(path) == [[1, 0, 1]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"P5 3 2 255\n\x00\xff\x00", "ends after 3 of 6 pixels"),
        (b"P5 90000 90000 255\n", "the limits are"),
        (b"P5 0 0 255\n", "the limits are"),
        (b"P5 three", "header is damaged"),
        (b"P2 2 1 1\n0 255", "above its white level"),
        (b"P2 2 1 255\n0 x", "not a number"),
        (b"version https://git-lfs.github.com/spec/v1", "cannot read it as a PNG or PGM"),
    ],
)
def test_a_damaged_pgm_is_refused(tmp_path, content, cause):
    (path := tmp_path / "a.pgm").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        weights(path)
