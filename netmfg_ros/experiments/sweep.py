"""Run a study's trials into a folder. Each is kept as it ends, so a sweep resumes by itself."""

from collections.abc import Callable
from concurrent.futures import Executor, as_completed
from pathlib import Path

from netmfg_ros.analysis.metrics import Row
from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.files import write_text, writing
from netmfg_ros.common.version import VERSION
from netmfg_ros.experiments.study import Study, Trial
from netmfg_ros.experiments.workers import lost_its_worker, run_trial
from netmfg_ros.settings.releases import warn_of_release
from netmfg_ros.simulation.preflight import preflight
from netmfg_ros.storage.run_folder import RunFolder, sign
from netmfg_ros.storage.table import read_metrics

_ATTEMPTS = 3


class Sweep:
    def __init__(self, study: Study, path: Path) -> None:
        self.study = study
        self.path = path
        for settings in {trial.settings.with_seed(0) for trial in study.trials}:
            preflight(settings)
        self._trials = {self._file(trial): trial for trial in study.trials}

    def _file(self, trial: Trial) -> Path:
        return self.path / "trials" / f"{trial.key}.csv"

    def check_folder(self, *, overwrite: bool) -> None:
        """Empty the folder if asked. Otherwise its results must all be part of this study."""
        if RunFolder(self.path).metrics.exists():
            raise InputError(f"{self.path} holds a single run. Choose another folder.")
        stored = list(self.path.glob("trials/*.csv"))
        foreign = [file for file in stored if file not in self._trials]
        if foreign and not overwrite:
            raise InputError(
                f"{self.path} holds {len(foreign)} trials that are not part of this sweep. "
                "Choose another folder, or add --overwrite to delete all its trials."
            )
        with writing(self.path):
            for file in stored if overwrite else []:
                file.unlink()
                file.with_suffix(".yaml").unlink(missing_ok=True)
            (self.path / "trials").mkdir(parents=True, exist_ok=True)
        sign(self.path)
        warn_of_release({file.with_suffix(".yaml"): t.settings for file, t in self._trials.items()})

    def remaining(self) -> list[Trial]:
        """Return the trials still to run, seed by seed so that the pace stays even."""
        left = [trial for file, trial in self._trials.items() if not file.exists()]
        return sorted(left, key=lambda trial: trial.settings.seed)

    def run(self, workers: Executor, done: Callable[[], None]) -> None:
        """Run what remains. A trial whose worker was killed is run again."""
        failed_attempts = 0
        while trials := self.remaining():
            if failed_attempts == _ATTEMPTS:
                raise RunError(
                    f"workers were killed {_ATTEMPTS} times in a row with no trial done. Is memory "
                    "short, or does the game crash them? Run the command again to resume."
                )
            self._attempt(trials, workers, done)
            failed_attempts = failed_attempts + 1 if len(self.remaining()) == len(trials) else 0

    def _attempt(self, trials: list[Trial], workers: Executor, done: Callable[[], None]) -> None:
        futures = {
            workers.submit(run_trial, VERSION, trial.settings, *trial.files): trial
            for trial in trials
        }
        for future in as_completed(futures):
            trial = futures.pop(future)
            try:
                metrics = future.result()
            except InputError:
                raise
            except Exception as error:
                if lost_its_worker(error):
                    continue
                raise RunError(
                    f"the trial '{trial.figure} {trial.line}', seed {trial.settings.seed}, failed: "
                    f"{type(error).__name__}: {error}. Run the command again to resume."
                ) from error
            write_text(self._file(trial).with_suffix(".yaml"), trial.settings.as_yaml())
            write_text(self._file(trial), metrics)
            done()

    def results(self) -> list[tuple[Trial, list[Row]]]:
        return [(trial, read_metrics(self._file(trial))) for trial in self.study.trials]
