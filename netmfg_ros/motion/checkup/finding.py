"""One thing that the doctor has to say."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Finding:
    """Only a problem keeps a fleet from being ready. `fix` has keys for the robot's fleet entry."""

    text: str
    weight: Literal["problem", "warning", "note"] = "problem"
    fix: dict[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"warning: {self.text}" if self.weight == "warning" else self.text


def rounded(*values: float) -> list[float]:
    return [round(value, 2) + 0.0 for value in values]
