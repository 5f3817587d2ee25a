import json
import tempfile

import matplotlib.pyplot as plt
import numpy as np
from support.runs import ROOT

from netmfg_ros import load_settings, read_run, simulate


def test_a_folder_gives_back_what_the_run_returned(tmp_path):
    result = simulate(load_settings("demo", iterations=3), out=tmp_path)
    run = read_run(str(tmp_path))
    np.testing.assert_equal(run.metrics, result.metrics)
    np.testing.assert_array_equal(run.policies, result.policies)
    assert run.settings == result.settings and run.steps["cell"].shape == (3 * 42, 8)


def test_a_folder_and_its_bag_give_the_same_arrays():
    folder = ROOT / "test/promises/release_0_1/finished"
    one, other = read_run(folder), read_run(folder / "bag")
    np.testing.assert_equal((one.metrics, one.steps), (other.metrics, other.steps))
    first = one.steps["reward"][: one.settings.sample_steps + 1]
    np.testing.assert_allclose(first.mean(), one.metrics["mean_reward"][0])


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    plt.switch_backend("agg")
    names = {}
    for cell in json.loads((ROOT / "examples/read_a_run.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert len(plt.get_fignums()) == 2 and names["counts"].sum() == 240
    plt.close("all")
