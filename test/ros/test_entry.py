"""A node spares the garbage collector its imports, and nothing else."""

from support.runs import netmfg, sets

KEEPS_A_LOG = """
import gc
import os
import sys

from netmfg_ros import Game


class Log:
    def __init__(self):
        self.cycle, self.file = self, os.open(f"{__file__}.log", os.O_CREAT | os.O_WRONLY)
        self.text = f"{gc.isenabled()} {gc.get_freeze_count() > 10_000}"

    def __del__(self, write=os.write):
        write(self.file, self.text.encode())


LOG = Log() if "netmfg_ros.ros.entry" in sys.orig_argv else None


class Logging(Game):
    def reward(self, share, robots):
        return share
"""


def test_a_game_is_collected_as_usual_and_finalised_at_the_end(tmp_path):
    (tmp_path / "game.py").write_text(KEEPS_A_LOG)
    settings = sets(game=f"{tmp_path / 'game.py'}:Logging", robots=2, iterations=1, record=False)
    netmfg("swarm", "demo", *settings, "--out", tmp_path / "run")
    assert (tmp_path / "game.py.log").read_text() == "True True"
