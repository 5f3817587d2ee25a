"""Generated drawings: none is misread, and no input gives anything but a result or a refusal."""

import io
import re

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from PIL import Image

from netmfg_ros import InputError
from netmfg_ros.games.picture import Picture
from netmfg_ros.settings.document import Entry, parse_document
from netmfg_ros.settings.drawings.read import read_shape, read_walls

GRID = 16, 16


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("generated") / "drawing"


def shape_of(entry):
    return read_shape(entry, GRID, open_files=True)


def matrices(values, least=3):
    """Each has an empty cell and a marked one. The empty one is not on the first row or column."""
    sizes = st.tuples(st.integers(least, 12), st.integers(least, 12))
    return st.builds(_matrix, sizes, st.just(values), st.integers(0, 2**32))


def _matrix(size, values, seed):
    random = np.random.default_rng(seed)
    weights = random.choice(values, size) * (random.random(size) < random.uniform(0.1, 1))
    weights[-1, -1], weights[len(weights) // 2, weights.shape[1] // 2] = values[0], 0
    return weights


@st.composite
def tables(draw):
    weights = draw(matrices(draw(st.sampled_from([[1], [1, 2, 3], [0.5, 12, 250, 1500, 2e6]]))))
    separator = draw(st.sampled_from([",", ", ", ";", "\t", " ", "   ", " | "]))
    number = draw(st.sampled_from(["{:.10g}", "{:.1f}", "{:,.10g}", "{:,.2f}", "{:.3e}"]))
    marks = draw(st.sampled_from([",.", ".,", "'."]))
    zero = draw(st.sampled_from([None, ""])) if separator.strip(" ") else None

    def field(weight):
        text = number.format(weight).translate(str.maketrans(",.", marks))
        quoted = ("," in text and "," in separator) or ("," in text and not separator.strip(" "))
        return zero if zero is not None and not weight else f'"{text}"' if quoted else text

    rows = [[field(weight) for weight in row] for row in weights.tolist()]
    first = draw(st.sampled_from([0, 1]))
    # A lone row or column of labels from 1 can be weights. It gets a warning, and not a refusal.
    labels = draw(st.sampled_from(["", "both"] + ["rows", "columns"] * (first == 0)))
    if labels in ("rows", "both"):
        rows = [[str(n), *row] for n, row in enumerate(rows, first)]
    if labels in ("columns", "both"):
        corner = [draw(st.sampled_from(["", "y/x", "index"]))] * (labels == "both")
        rows.insert(0, corner + [str(first + n) for n in range(weights.shape[1])])
    return weights, [separator.join(row) for row in rows]


@st.composite
def marked(draw):
    weights = draw(matrices(draw(st.sampled_from([[1], [1, 2, 7]]))))
    ground, ink = draw(st.sampled_from([".#", ".X", "_@", "-*", "01", "·█", "⬜⬛", ".1", "□■"]))
    gap = draw(st.sampled_from(["", " "]))
    rows = [gap.join({0: ground, 1: ink}.get(w, str(w)) for w in row) for row in weights.tolist()]
    ruler = gap.join(str(n % 10) for n in range(weights.shape[1]))
    labels = draw(st.sampled_from(["", "rows", "columns", "both"]))
    if labels in ("rows", "both"):
        style = draw(st.sampled_from(["{:2} ", "{:<2} ", "{}: ", "{:2}|"]))
        rows = [style.format(n) + row for n, row in enumerate(rows)]
    if labels in ("columns", "both"):
        rows.insert(0, "   " * (labels == "both") + ruler)
    return weights, rows


def trimmed(weights):
    """Return the weights as shares, without the empty rows and columns at the end."""
    rows, columns = np.nonzero(weights)
    return np.array(weights)[: rows.max() + 1, : columns.max() + 1] / np.sum(weights)


@given(
    tables() | marked(),
    st.sampled_from(["", "", "", "Floor plan", "# my shape", "Level 2, east wing"]),
    st.sampled_from(["\n", "\r\n", "\r", " \n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_drawing_is_read_as_it_was_drawn_or_refused(file, drawing, title, newline, encoding):
    weights, rows = drawing
    file.write_bytes(newline.join([title, *rows, ""]).encode(encoding))
    try:
        shape = shape_of(Entry(str(file), "a test"))
    except InputError as error:
        assert str(error).startswith(str(file))
    else:
        np.testing.assert_allclose(trimmed(shape.rows), trimmed(weights), rtol=1e-5)


@given(matrices([1]), st.sampled_from(["#.", "X.", "10"]), st.data())
def test_no_way_of_writing_a_drawing_in_yaml_changes_it(weights, marks, data):
    header = data.draw(st.sampled_from(["|", "|-", ">", "", '"', "'"]))
    indents = st.sampled_from(["  ", "  ", "  ", "  ", " ", ""])
    indent = data.draw(indents)
    rows = [indent + "".join(marks[not weight] for weight in row) for row in weights]
    if marks[1] == "." and indent:
        rows[-1] = data.draw(indents)[: len(indent)] + rows[-1].lstrip()
    text = "\n".join([f"shape: {header}", *rows]) + header.strip("|->") + "\nseed: 1\n"
    try:
        shape = shape_of(parse_document(text, "c.yaml").mapping("settings")["shape"])
    except InputError as error:
        assert str(error).startswith("c.yaml:")
    else:
        np.testing.assert_allclose(trimmed(shape.rows), trimmed(weights))


@example(np.array([[101, 1.125]]))
@example(np.array([[12.0], [0], [3]]))
@given(matrices([1, 2, 3, 12, 101, 0.5, 1.125, 1e-7, 123456789], least=1))
def test_a_stored_shape_is_read_back_exactly(weights):
    weights[0, 0] = weights[0, 0] or 1
    shape = Picture.of(weights)
    assert shape_of(Entry(str(shape), "config.yaml")) == shape


def _png():
    Image.fromarray(np.eye(5, dtype=np.uint8) * 255).save(saved := io.BytesIO(), "PNG")
    return saved.getvalue()


SAMPLES = [
    _png(),
    b"P5 2 2 255\n\0\xff\xff\xff",
    b"P2 2 2 9\n0 9 9 9",
    b"type octile\nheight 2\nwidth 2\nmap\n.@\n..\n",
    b"image: a.pgm\nresolution: 1\norigin: [0, 0, 0]\nfree_thresh: 0.2\noccupied_thresh: 0.6\n",
    b',0,1,2\n0,"1,5",0,1\n1,0,1e3,0\n',
    b"  012\n0 .#.\n1 . #\n2 ##.\n",
    b"| |a|b|\n|---|---|---|\n|1|0|1|\n",
]
PIECES = [
    *"0011299 \t\n\n\r,;|.#-+eE%'\"[]/:xA⬜⬛²٣\u200d\ufe0f\0",
    "sep=",
    "```",
    "000",
    "nan",
    "~",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.text(max_size=8)


@st.composite
def damaged(draw):
    sample = draw(st.sampled_from([b"", *SAMPLES]))
    start = draw(st.integers(0, len(sample)))
    end = draw(st.integers(start, len(sample)))
    return sample[:start] + draw(TEXTS.map(str.encode) | st.binary(max_size=4)) + sample[end:]


@given(damaged(), TEXTS)
def test_any_input_is_read_or_refused_by_name(file, content, text):
    file.write_bytes(content)
    for entry in (Entry(str(file), "here"), Entry(text, "here")):
        try:
            assert all(0 <= w <= 1e12 for row in shape_of(entry).rows for w in row)
        except InputError as error:
            assert re.match("here|/", str(error))
        try:
            assert all(cell >= 0 for cell in read_walls(entry, GRID, lambda: None, open_files=True))
        except InputError as error:
            assert re.match("here|/", str(error))
