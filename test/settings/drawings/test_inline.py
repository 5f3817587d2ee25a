"""A drawing in a config is read as it is from a file, or refused if YAML has changed it."""

import textwrap

import pytest
import yaml

from netmfg_ros import InputError, load_settings
from netmfg_ros.settings.load import assignments, resolve


@pytest.fixture
def load(tmp_path):
    def settings_of(text):
        (path := tmp_path / "c.yaml").write_bytes(text.encode())
        return load_settings(path)

    return settings_of


@pytest.mark.parametrize("rows", [".X.\n.X.", "0 1 0\n0 1 0", "0,5\n0,5", "010\n010", "⬜⬛\n⬜⬛"])
@pytest.mark.parametrize("header", ["|", "|-", "|+", "|2", "&plan |  # the floor", "!!str |"])
def test_a_block_of_walls_needs_no_hash(load, rows, header):
    assert load(f"walls: {header}\n{textwrap.indent(rows, '  ')}\n").walls == (49, 57)


@pytest.mark.parametrize(
    ("text", "walls"),
    [
        ("walls: |\n  .X.\n", (57,)),
        ("walls: |\n  0 1\n", (57,)),
        ("walls: |2\n   X\n", (57,)),
        ("walls: |\r\n  .#\r\n  .#\r\nseed: 1\r\n", (49, 57)),
        ('walls: " #\\n #"', (49, 57)),
        ("walls: .# / .#", (49, 57)),
        ("walls: '#./#.'  ####", (48, 56)),
        ("walls: |\n  .#\n#  ##\n  \n########\n# ...\nseed: 1", (57,)),
        ("walls: |\n  3 4\n  11 12\n", (3, 4, 11, 12)),
        ("walls: 3 4\n  11 12\n", (3, 4, 11, 12)),
        ("walls: 3 4  # 5 6\n", (3, 4)),
        ("walls: [0, 1]", (0, 1)),
        ("walls: [01, 02, 10]", (1, 2, 10)),
        ("walls:\n  - 3\n  # - 4\n", (3,)),
        ("walls:  # none yet\n  # - 4\n########\nseed: 1", ()),
        ("walls: |\n  six\n", (40, 42, 48, 50, 56, 58)),
        ("walls: >\n  six\n", (40, 42, 48, 50, 56, 58)),
    ],
)
def test_walls_as_people_write_them(load, text, walls):
    assert load(text).walls == walls


@pytest.mark.parametrize("key", ["walls", "shape"])
@pytest.mark.parametrize(
    "value",
    [
        "\n  .X.\n  .X.",
        "\n  0 1 0\n  0 1 0",
        "\n  ###\n  #.#",
        "\n###\n#.#",
        "\n  ###\n  ..#",
        "\n  ..#\n  ###",
        "\n  ..#\n  #..\n  ..#",
        " #.#/.#.",
        " ..# #..",
        " >\n  .#.\n  .#.",
        " >-\n  .#.\n   #\n  .#.",
        ' ".#.\n  .#."',
        " '.#.\n  .#.'",
        " |\n###\n#.#",
        " |\n..#\n..#",
        " |\n  ..#\n#..",
        " |\n    #\n   ###\n  #####",
        " |\n    X\n   XXX",
        " |\n     \n  ###",
        " | ###\n  #.#",
        " | ..#\n  #.#",
        " |\n\t..#\n\t..#",
        "\n  - ..#\n  - ..#",
        "\n  - #..\n  - #..",
        "\n  - 010\n  - 011",
        "\n  - 0 1 0\n  - 0 1 1",
        " [[0, 1], [1, 1]]",
        " [0, 1, 0, 0, 1, 1]",
        "\n  *.*\n  .*.",
        "\n  @.@\n  .@.",
        " !..",
        " ..#\\n..#",
    ],
)
def test_a_drawing_that_yaml_would_change_is_refused(load, key, value):
    with pytest.raises(InputError, match=r"c.yaml:\d.* Write a drawing under a '\|'"):
        load(f"seed: 1\n{key}:{value}\nradius: 1\n")


def test_a_task_does_not_lose_its_drawing_to_a_comment(load):
    with pytest.raises(InputError, match="drops the row '#.#'"):  # noqa: RUF043
        load("tasks:\n  - shape:\n      #.#\n    iterations: 2\n")


def test_a_block_does_not_swallow_the_next_setting(load):
    with pytest.raises(InputError, match="'robots: 5' has words"):
        load("shape: |\n  .#.\n  robots: 5\n")


@pytest.mark.parametrize("style", [None, '"', "|"])
def test_a_config_that_a_program_has_wrapped_is_the_same(load, style):
    settings = load_settings(shape="ring", walls="rooms")
    assert load(yaml.dump(settings.as_dict(), width=20, default_style=style)) == settings
    dumped = yaml.dump({"shape": " #\n##\n"}, default_style=style)
    assert str(load(dumped).shape) == "0 1 / 1 1"


def test_a_drawing_on_the_command_line_keeps_its_first_spaces():
    assert str(resolve(assignments(["shape= #\n##"])).shape) == "0 1 / 1 1"
