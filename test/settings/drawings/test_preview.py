"""`netmfg check` shows each drawing as it was understood, and its output is still a config."""

from netmfg_ros import load_settings
from netmfg_ros.cli.main import main


def checked(tmp_path, capfd, config):
    (path := tmp_path / "c.yaml").write_text(config)
    assert main(["check", str(path)]) == 0
    printed = capfd.readouterr()
    (again := tmp_path / "again.yaml").write_text(printed.out)
    assert load_settings(again) == load_settings(path)
    return printed


def test_every_drawing_is_shown(tmp_path, capfd):
    (tmp_path / "t.csv").write_text(",0,1\n0,0,1.5\n1,12,0\n")
    config = "grid_width: 3\ngrid_height: 2\nwalls: 0 2\ntasks: [{shape: t.csv}, {shape: .#}]"
    assert checked(tmp_path, capfd, config).out.endswith(
        f"# {tmp_path}/t.csv: the labels of its rows and columns are left out\n"
        "# walls: 2 of 3 x 2 cells\n"
        "#   ...\n"
        "#   #.#\n"
        "# shape of task 1: 2 x 2 cells, at the top left of 3 x 2; walls cover 1 of its marks\n"
        "#     . 1.5\n"
        "#    12   .\n"
        "# shape of task 2: 2 x 1 cells, at the top left of 3 x 2\n"
        "#   .#\n"
    )


def test_drawings_that_would_make_the_config_too_large_are_shown_apart(tmp_path, capfd):
    (tmp_path / "t.csv").write_text("0.0001234," + ("1," * 127 + "\n") * 128)
    config = "robots: 1\ngrid_width: 128\ngrid_height: 128\ntasks: [{shape: t.csv}, {shape: t.csv}]"
    assert "# shape of task 2: 128 x 128 cells" in checked(tmp_path, capfd, config).err
