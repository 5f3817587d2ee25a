"""What a learner has learnt, on disk, so that its run can be resumed."""

import contextlib
import json
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.files import load_arrays, save_arrays, writing
from netmfg_ros.common.version import VERSION
from netmfg_ros.learning.learner import Learner
from netmfg_ros.settings.releases import UNSIGNED, release_note
from netmfg_ros.settings.schema import ADDED, Settings, differences, shared_values

_PERIOD = 2.0


def save_checkpoint(path: Path, settings: Settings, state: dict[str, Any]) -> None:
    save_arrays(
        path, {"settings": json.dumps(shared_values(settings)), "release": VERSION, **state}
    )


def load_checkpoint(path: Path, settings: Settings) -> dict[str, Any]:
    state = load_arrays(path, "settings", "iteration", "cells", "policy")
    if changed := differences(shared_values(settings), json.loads(str(state["settings"]))):
        raise InputError(f"{path}: this checkpoint is of a run in which {changed}")
    return state


def release_note_of(path: Path, settings: Settings) -> str:
    """Return what to say if the numbers may change because another release saved this."""
    return release_note(path, [str(load_arrays(path).get("release", UNSIGNED))], settings)


def with_rule_of(path: Path, settings: Settings) -> Settings:
    """Return settings that keep a checkpoint's adoption rule, whatever the preset's is now."""
    stored = ADDED | json.loads(str(load_arrays(path, "settings")["settings"]))
    return replace(settings, adoption="softmax") if stored["adoption"] == "softmax" else settings


class Checkpointer:
    """Keeps an agent's checkpoint up to date without ever making the swarm wait for a disk.

    `trouble` says why the last save failed. A full disk is no reason to stop learning.
    """

    def __init__(self, path: Path, settings: Settings) -> None:
        self.path = path
        self.trouble = ""
        self._settings = settings
        self._thread = ThreadPoolExecutor(1)
        self._saving: Future[None] | None = None
        self._latest: dict[str, Any] | None = None
        self._due = 0.0

    def offer(self, snapshot: dict[str, Any] | None, now: float) -> None:
        """Save a new snapshot in the background, unless one was saved just now."""
        is_new = snapshot is not None and snapshot is not self._latest
        if is_new and now >= self._due and (self._saving is None or self._saving.done()):
            self._latest, self._due = snapshot, now + _PERIOD
            self._saving = self._thread.submit(self._save, snapshot)

    def close(self, snapshot: dict[str, Any] | None, *, finished: bool) -> None:
        """Save the last snapshot or, after a finished run, leave none to resume by mistake."""
        self._thread.shutdown()
        if finished:
            with contextlib.suppress(OSError):
                self.path.unlink(missing_ok=True)
        elif snapshot is not self._latest:
            self._save(snapshot)

    def _save(self, snapshot: dict[str, Any] | None) -> None:
        try:
            with writing(self.path):
                self.path.parent.mkdir(parents=True, exist_ok=True)
            save_checkpoint(self.path, self._settings, snapshot or {})
            self.trouble = ""
        except RunError as error:
            self.trouble = str(error)


def snapshot_agent(learner: Learner, run: int, epoch: int, cells: Ints) -> dict[str, Any]:
    """Return an agent's state at the start of an iteration."""
    state = {name: array.copy() for name, array in learner.state().items()}
    place = {"run": run, "epoch": epoch, "cells": cells}
    return state | place | {"iteration": learner.iteration, "robots": learner.robots}


def restore_agent(learner: Learner, snapshot: dict[str, Any]) -> tuple[int, int, int]:
    """Return the snapshot's run, epoch and tick."""
    if not np.array_equal(snapshot["robots"], learner.robots):
        raise RunError("the checkpoint is of another group of robots. Keep robots_per_process.")
    learner.restore(snapshot)
    learner.begin(iteration := int(snapshot["iteration"]))
    return int(snapshot["run"]), int(snapshot["epoch"]), iteration * learner.schedule.length
