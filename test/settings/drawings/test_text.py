"""Text and tables are read as their authors meant them, or refused with the cause."""

import pytest

from netmfg_ros import InputError, load_settings

ELL = "0 1 0 / 0 1 0 / 0 1 1"


@pytest.fixture
def read(tmp_path):
    def shape_of(text):
        (path := tmp_path / "a.txt").write_bytes(text.encode())
        return str(load_settings(shape=path, grid_width=16, grid_height=16).shape)

    return shape_of


@pytest.mark.parametrize(
    "text",
    [
        ",0,1,2\n0,0,1,0\n1,0,1,0\n2,0,1,1\n",
        ",0,1,2\n0,0.0,1.0,0.0\n1,0.0,1.0,0.0\n2,0.0,1.0,1.0\n",
        ",0,1,2\n0,False,True,False\n1,False,True,False\n2,False,True,True\n",
        "   0  1  2\n0  0  1  0\n1  0  1  0\n2  0  1  1\n",
        '"","V1","V2","V3"\n"1",0,1,0\n"2",0,1,0\n"3",0,1,1\n',
        '"V1" "V2" "V3"\n"1" 0 1 0\n"2" 0 1 0\n"3" 0 1 1\n',
        "\tA\tB\tC\n1\t\t1\t\n2\t\t1\t\n3\t\t1\t1\n",
        "A;B;C\n0;1;0\n0;1;0\n0;1;1\n",
        "y\\x,0,1,2\n2,0,1,0\n1,0,1,0\n0,0,1,1\n",
        "3,0,1,0\n2,0,1,0\n1,0,1,1\n,1,2,3\n",
        "row1,0,1,0\nrow2,0,1,0\nrow3,0,1,1\n",
        "| | 0 | 1 | 2 |\n|--:|---|---|---|\n| 0 | 0 | 1 | 0 |\n|1|0|1|0|\n|2|0|1|1|",
        "# made with numpy\n0 1 0\n0 1 0\n0 1 1\n",
        "3 3\n.#.\n.#.\n.##\n",
        "3 3\n0 1 0\n0 1 0\n0 1 1\n",
        "012\n.#.\n.#.\n.##\n",
        "  012\n0 .#.\n1 .#.\n2 .##\n",
        "3 . # .\n2 . # .\n1 . # #\n  a b c\n",
        "0  _@_\n1  _@_\n2  _@@\n",
        "1: .#.\n2: .#.\n3: .##\n",
        "     1\t.#.\n     2\t.#.\n     3\t.##\n",
    ],
)
def test_labels_and_headings_are_not_ink(read, text):
    assert read(text) == ELL


@pytest.mark.parametrize(
    "text",
    [
        ". # .\n. # .\n. # #\n",
        "    .#.\n    .#.\n    .##\n  ",
        "\t.#.\n\t.#.\n\t.##\n",
        ".#.\r\r\n.#.\r\r\n.##\r\r\n",
        ".#.\n\n.#.\n\n.##\n",
        "0:1:0\n0:1:0\n0:1:1\n",
        "0、1、0\n0、1、0\n0、1、1\n",
        " | 1 | \n | 1 | \n | 1 | 1\n",
        "0|1|0\n0|1|0\n0|1|1\n",
        "|.|#|.|\n|.|#|.|\n|.|#|#|\n",
        "0,\t1,\t0\n0,\t1,\t0\n0,\t1,\t1\n",
        "0,1,0\t\n0,1,0\t\n0,1,1\t\n",
        "0 1 -\n- 1 0\n0 1 1\n",
        "[[0, 1, 0], [0, 1, 0], [0, 1, 1]]",
        "[[0. 1. 0.]\n [0. 1. 0.]\n [0. 1. 1.]]",
        '[\n  ".#.",\n  ".#.",\n  ".##"\n]',
        '"0,1,0"\n"0,1,0"\n"0,1,1"\n',
        "```\n.#.\n.#.\n.##\n```\n",
        "0%;100%;0%\n0%;100 %;0%\n0%;100%;100%\n",
    ],
)
def test_separators_and_wrappings_are_not_cells(read, text):
    assert read(text) == ELL


@pytest.mark.parametrize(
    ("ground", "ink"),
    ["⬜⬛", "□■", "○●", "░█", "⚪🔴", "．＃", "・■", ("⬜\ufe0f", "❤\ufe0f"), (".", "👍🏽"), ".○"],
)
def test_the_ground_is_not_ink(read, ground, ink):
    assert read(".#.\n.#.\n.##\n".replace(".", ground).replace("#", ink)) == ELL


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ('"1,000,000",0\n"1,500",250\n', "1e+06 0 / 1500 250"),
        ("1.234,5;0\n1.500;250\n", "1234.5 0 / 1500 250"),
        ("1,234.5\t0\n1,500\t250\n", "1234.5 0 / 1500 250"),
        ("1,500;0,25\n", "1.5 0.25"),
        ("1 500;1'250;1\u202f000;1\xa0750\n", "1500 1250 1000 1750"),
        ("1.500,250\n", "1.5 250"),
        ("1,500;0\n0;2,000\n", "1.5 0 / 0 2"),
        ("1,2,3\n4,5,6\n", "1 2 3 / 4 5 6"),
        ("0,1,2\n1,2,3\n2,3,4\n", "0 1 2 / 1 2 3 / 2 3 4"),
        ("0.0,1.0,2.0\n0,1,0\n", "0 1 2 / 0 1 0"),
        ("111\n1 1\n111\n", "1 1 1 / 1 0 1 / 1 1 1"),
        ("1 2\n 3\n", "1 0 2 / 0 3 0"),
        ("59 #\n 2 3\n", "5 9 0 1 / 0 2 0 3"),
        ("# #\n# #\n", "1 0 1 / 1 0 1"),
        ("   \n # \n   \n", "0 0 / 0 1 / 0 0"),
        ("\t\t\n\t1\t\n", "0 0 / 0 1"),
        ("\t#\n#\t\n", "0 1 / 1 0"),
        ("….\n#..#\n", "0 0 0 0 / 1 0 0 1"),
        ("S.o\nXX.\n", "1 0 1 / 1 1 0"),
        ("ABC\nD..\nEFG\n", "1 1 1 / 1 0 0 / 1 1 1"),
    ],
)
def test_numbers_and_marks_keep_their_meaning(read, text, shape):
    assert read(text) == shape


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("My shape\n.#.\n.##\n", "a.txt:1: 'My shape' has words"),
        (".#.\n.##  # the foot\n", "a.txt:2: .* has words"),
        ("# an ell\n.#.\n.##\n", "a.txt:1: .* has words"),
        ("Floor 2\n0 1 0\n0 1 1\n", "a.txt:1: 'Floor' is not a weight"),
        ("x,y\n1,2\n3,4\n", "'y' is not a weight"),
        ("v2\n.#.\n.##\n", "a.txt:1: 'v2' is not a row"),
        (".#.\n.##\n2024-01-05\n", "a.txt:3: '2024-01-05' is not a row"),
        ("=====\n.#.\n.##\n", "is not a row"),
        ("- .#.\n- .##\n", "'-' seems to be a label"),
        ("row 5: .#.\nrow 6: .##\n", "'row 5:' seems to be a label"),
        (".#. 0\n.## 1\n", "'0' seems to be a label"),
        ("┌───┐\n│.#.│\n└───┘\n", "seems to have a frame"),
        ("[.#.]\n[.##]\n", "seems to have a frame"),
        ("o o o\no X o\n", "is the ground"),
        ("0,1\n0.0,1.0\n0.5,1.0\n", "only its first row has no decimals"),
        ("8 8\n.#.\n.##\n", "'8 8' is not a row"),
        ("0,1,2\n0,1,0\n0,1,1\n", "first row counts 0, 1, 2"),
        ("1,0,1\n2,0,1\n3,1,1\n", "first column counts 1, 2, 3"),
        ("1.#.\n2.#.\n3.##\n", "first column counts 1, 2, 3"),
        ("0,0,1,2\n0,0,1,0\n1,0,1,0\n2,0,1,1\n", "seem to be labels"),
        (",0.5,1.5\n0.5,0,1\n1.5,1,1\n", "only the corner is empty"),
        (" +---\n0 .#.\n1 .#.\n2 .##\n", "a.txt:1: other rows seem to be numbered"),
        ("  012\n0 010\n1 010\n2 011\n", "Remove any labels"),
        ("0 010\n0 011\n", "'010' may be one weight or a row"),
        ("1,500;250\n", "decimals or for thousands"),
        ("1.500;250\n", "decimals or for thousands"),
        ("1,000,0\n0,250,0\n", "'1,000' may be one number or two"),
        ("1,500,0\n0,250\n", "'1,500' may be one number or two"),
        ("0 1 0\n0 l 0\n", "a.txt:2: 'l' is not a weight"),
        ("0 1 0\n  1\n0 1 1\n", "which column"),
        ("0 1 0; 0 1 1\n", "one kind of separator"),
        ("oXo\noXX\n", "which of X o is the ground"),
        ("⬛🟥⬛\n⬛🟥🟥\n", "is the ground"),
        ("⬛⬛⬛⬛\n⬛⬜⬛⬛\n⬛⬜⬜⬛\n⬛⬛⬛⬛\n", "the ground seems to be dark"),
        ("+--+\n|  |\n+--+\n", "seem to draw lines"),
        ("##\t.#\n..#\n", "'##' is not a weight"),
        ('1,"2\n' + ("1,0," * 100 + "\n") * 400, "a.txt:1: a quote is opened and not closed"),
        ('1,"' + "2" * 200_000 + '"\n', "a.txt:1: this is not a row of a table"),
        ("#" * 100_000 + "\n#" * 50_000, "more than 4,000,000 cells"),
    ],
    ids=lambda value: value[:30],
)
def test_what_could_mean_two_things_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1,2,3\n3,0,2\n", "taken for weights"),
        ("0,1,0\n0,1\n", "rows differ in length"),
        (".○●\n", "○ is taken for ink"),
        ("  ⬛\n⬛⬛\n", "twice as wide"),
    ],
)
def test_a_reading_that_may_surprise_comes_with_a_warning(read, text, warning, caplog):
    read(text)
    assert warning in caplog.text
