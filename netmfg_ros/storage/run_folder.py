"""The files that one run leaves."""

import fcntl
import itertools
import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from netmfg_ros.analysis.metrics import Row
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import load_arrays, write_text, writing
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.common.version import SIGNATURE
from netmfg_ros.settings.load import stored_settings
from netmfg_ros.settings.schema import Settings, differences, result_values
from netmfg_ros.storage.policies import policy_file
from netmfg_ros.storage.table import read_metrics

LOOPBACK_PROFILE = "loopback_fastdds.xml"


def fresh_folder(label: str) -> Path:
    """Make and return a new folder under runs/."""
    stem = f"{time.strftime('%Y%m%d-%H%M%S')}-{label}"
    for number in itertools.count(1):
        path = Path("runs", stem if number == 1 else f"{stem}-{number}")
        with writing(path):
            try:
                path.mkdir(parents=True)
            except FileExistsError:
                continue
            break
    return path


def hold_folder(path: Path) -> int:
    """Make a folder and keep other runs out of it, until the returned descriptor is closed."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"cannot use {path} as the output folder: {error.strerror}") from error
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(f"{path} is in use by a run that is still going") from None
    except OSError:
        pass  # some network file systems cannot lock; the check for files still applies
    return descriptor


def sign(folder: Path) -> None:
    """Add this release to version.txt, which lists those that have written into the folder."""
    path = folder / "version.txt"
    with writing(path):
        signed = path.read_text(errors="replace").splitlines() if path.exists() else []
    if SIGNATURE not in signed:
        write_text(path, "".join(f"{line}\n" for line in (*signed, SIGNATURE)))


class RunFolder:
    """Names a run's files, and makes sure that no run is overwritten unasked."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.config = path / "config.yaml"
        self.metrics = path / "metrics.csv"
        self.policies = path / "policies.npz"
        self.frames = path / "frames.npz"
        self.paths = path / "paths.npz"
        self.adoptions = path / "adoptions.npz"
        self.field_maps = path / "field.npz"
        self.incidents = path / "incidents.csv"
        self.losses = path / "losses.jsonl"
        self.report = path / "report.html"
        self.rviz = path / "swarm.rviz"
        self.setup_script = path / "terminal.sh"
        self.dds_profile = path / LOOPBACK_PROFILE
        self.checkpoints = path / "checkpoints"
        self._hold: int | None = None

    @classmethod
    def claim(
        cls, out: Path | None, settings: Settings, *, overwrite: bool = False, resume: bool = False
    ) -> "RunFolder":
        """Take `out`, or a new folder, for a run, and write its config.yaml."""
        out = typed_path(out) if out else None
        if resume and not (out and cls(out).config.is_file()):
            raise InputError(f"there is no run to resume in {out or 'a new folder'}")
        folder = cls(out or fresh_folder(settings.preset))
        folder._hold = hold_folder(folder.path)
        try:
            if resume:
                folder._check_resumable(settings)
            else:
                folder._clear(settings, overwrite)
            folder._describe(settings)
        except BaseException:
            folder.release()
            raise
        return folder

    @classmethod
    def join(cls, out: str, settings: Settings) -> "RunFolder":
        """Open the folder of a run that a node is part of, or make one. Nothing is removed."""
        folder = cls(Path(out) if out else fresh_folder(settings.preset))
        if folder.is_finished(settings):
            raise InputError(f"{folder.path} already holds a finished run. Choose another folder.")
        if folder.config.exists():
            folder._check_resumable(settings)
        else:
            with writing(folder.path):
                folder.path.mkdir(parents=True, exist_ok=True)
            folder._describe(settings)
        return folder

    def _describe(self, settings: Settings) -> None:
        sign(self.path)
        write_text(self.config, settings.as_yaml())

    def release(self) -> None:
        if self._hold is not None:
            os.close(self._hold)
            self._hold = None

    def _bag_names(self) -> Iterator[Path]:
        return (self.path / ("bag" if n == 1 else f"bag_{n}") for n in itertools.count(1))

    def bags(self) -> list[Path]:
        """Return bag/, and the bag_2/, bag_3/, ... of restarted recorders."""
        return list(itertools.takewhile(Path.exists, self._bag_names()))

    def next_bag(self) -> Path:
        return next(path for path in self._bag_names() if not path.exists())

    def rows(self) -> list[Row]:
        return read_metrics(self.metrics) if self.metrics.exists() else []

    def is_finished(self, settings: Settings) -> bool:
        """Say whether the last iteration's row and policies are both here."""
        if not self.policies.exists():
            return False
        return bool(load_arrays(self.policies, "iteration")["iteration"] == settings.iterations - 1)

    def _clear(self, settings: Settings, overwrite: bool) -> None:
        files = [self.config, self.metrics, self.policies, self.frames, self.paths, self.adoptions]
        files += [self.field_maps, self.incidents, self.losses, self.report, self.checkpoints]
        found = [path for path in (*files, *self.bags()) if path.exists()]
        if found and not overwrite:
            raise InputError(
                f"{self.path} already holds a run ({found[0].name}). Choose another folder, "
                "or add --overwrite or --resume (overwrite:=true or resume:=true in a launch)."
            )
        if settings.initial_policy and policy_file(settings).resolve() == self.policies.resolve():
            raise InputError(
                f"overwriting {self.path} would delete the initial_policy. Choose another folder."
            )
        beside = [self.path / "version.txt", self.rviz, self.setup_script, self.dds_profile]
        for path in (*found, *filter(Path.exists, beside)):
            with writing(path):
                if path.is_dir() and not path.is_symlink():
                    shutil.rmtree(path)
                else:
                    path.unlink()

    def _check_resumable(self, settings: Settings) -> None:
        stored = result_values(stored_settings(self.config))
        if changed := differences(stored, result_values(settings)):
            raise InputError(f"cannot resume {self.path} with other settings: {changed}")
