"""netmfg experiment"""

import os
import sys
import time
from argparse import Namespace
from datetime import timedelta
from pathlib import Path

from netmfg_ros.common.extras import require
from netmfg_ros.experiments.study import PAPER_STUDIES, load_study
from netmfg_ros.experiments.sweep import Sweep
from netmfg_ros.experiments.workers import dask_workers, local_workers
from netmfg_ros.learning.accelerator import cores
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.load import assignments, stored_version
from netmfg_ros.settings.values import whole
from netmfg_ros.storage.run_folder import fresh_folder, hold_folder


class _Progress:
    def __init__(self, name: str, total: int, left: int) -> None:
        self._name, self._total, self._left = name, total, left
        self._start, self._at_start = time.monotonic(), left
        self._show("")

    def advance(self) -> None:
        self._left -= 1
        pace = (time.monotonic() - self._start) / (self._at_start - self._left)
        self._show(f", {timedelta(seconds=round(pace * self._left))} left")

    def _show(self, rest: str) -> None:
        end = "\x1b[K\r" if sys.stdout.isatty() and self._left else "\n"
        done = self._total - self._left
        print(f"{self._name}: {done}/{self._total} trials{rest}", end=end, flush=True)


def run(arguments: Namespace) -> None:
    require("netmfg experiment", "matplotlib", "jinja2")
    from netmfg_ros.experiments.study_report import write_study

    every = arguments.study.lower() == "all"
    axes = {
        key: [Entry(word, entry.place) for word in str(entry.value).split(",")]
        for key, entry in assignments(arguments.vary, "--vary").items()
    }
    seeds = None if arguments.seeds is None else Entry(arguments.seeds, "--seeds")
    jobs = whole(1, 4096)("jobs", Entry(arguments.jobs or str(cores()), "--jobs"))
    studies = []
    for name in PAPER_STUDIES if every else [arguments.study]:
        overrides = assignments(arguments.set)
        if arguments.out and not arguments.overwrite:
            overrides |= stored_version((arguments.out / (name * every)).glob("trials/*.yaml"))
        studies.append(load_study(name, overrides=overrides, axes=axes, seeds=seeds))
    out: Path = arguments.out or fresh_folder("all" if every else studies[0].name)
    sweeps = [Sweep(study, out / study.name if every else out) for study in studies]
    hold = hold_folder(out)
    try:
        for sweep in sweeps:
            sweep.check_folder(overwrite=arguments.overwrite)
        print(f"Results go to {out}. If interrupted, run again with --out set to it.")
        workers = dask_workers(arguments.scheduler) if arguments.scheduler else local_workers(jobs)
        with workers as executor:
            for sweep in sweeps:
                total = len({trial.key for trial in sweep.study.trials})
                progress = _Progress(sweep.study.name, total, len(sweep.remaining()))
                sweep.run(executor, progress.advance)
                write_study(sweep.study, sweep.results(), sweep.path)
                print(f"Wrote {sweep.path / 'report.html'}")
    finally:
        os.close(hold)
