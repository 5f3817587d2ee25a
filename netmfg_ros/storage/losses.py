"""What observers know that they missed, as lines of JSON."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import writing


@dataclass(frozen=True)
class Losses:
    """One observer process has `lost` at least so many of the messages `sent`, by topic.

    `since` is the tick at which it joined a run that was under way, or 0. Counts start there.
    """

    role: str
    session: int
    since: int
    lost: dict[str, int]
    sent: dict[str, int]

    def notes(self) -> list[str]:
        notes = []
        if self.since:
            notes.append(f"The {self.role} was started, or started again, at step {self.since:,}.")
        if self.lost:
            notes.append(f"The {self.role} lost {describe_losses(self.lost, self.sent)}.")
        return notes


def describe_losses(lost: dict[str, int], sent: dict[str, int]) -> str:
    shares = (f"{lost[name]:,} of {sent.get(name, 0):,} on {name}" for name in sorted(lost))
    return f"at least these messages: {'; '.join(shares)}"


def append_losses(path: Path, losses: Losses) -> None:
    """Write the line in one go, since the monitor and the recorder share the file."""
    with writing(path), path.open("ab", buffering=0) as file:
        file.write(f"{json.dumps(asdict(losses))}\n".encode())


def read_losses(path: Path) -> list[Losses]:
    """Return each process's last line, without one that a crash cut short."""
    try:
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        found = [Losses(**json.loads(line)) for line in lines]
        for losses in found:
            losses.notes()
        return list({losses.session: losses for losses in found}.values())
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: cannot read it: {error}") from error
