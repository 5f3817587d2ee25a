"""What a swarm is to do: a game, perhaps a drawn shape, and perhaps several in turn."""

import json
from dataclasses import dataclass
from typing import Any

from netmfg_ros.games.field import NO_FIELD, Field
from netmfg_ros.games.picture import Picture


@dataclass(frozen=True)
class Task:
    """One game, for some `iterations`. The last task of a run lasts until its end."""

    game: str
    shape: Picture
    targets: tuple[int, ...]
    iterations: int
    field: Field = NO_FIELD


class TaskList(tuple[Task, ...]):
    def __str__(self) -> str:
        """Return JSON, which is YAML too."""
        listed = [
            {key: flat(value) for key, value in vars(task).items() if value or key != "field"}
            for task in self
        ]
        return json.dumps(listed, ensure_ascii=False) if listed else ""


def flat(value: Any) -> Any:
    """Return a setting's value as a scalar that its reader takes."""
    if isinstance(value, Field | Picture | TaskList):
        return str(value)
    return " ".join(map(str, value)) if isinstance(value, tuple) else value
