"""Which launch arguments are meant for our file, when another file includes it.

`launch` keeps the arguments of all files in one table, so a robot's `namespace` would pass for
the swarm's. It has no call that tells them apart, but the includes that it is working through
are on the stack.
"""

import inspect
from collections.abc import Iterable, Iterator
from typing import Any

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

from launch import LaunchDescription


def _being_visited() -> Iterator[Any]:
    """Yield the entities that `launch` is inside of, the innermost first."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name == "visit_all_entities_and_collect_futures":
            yield frame.f_locals.get("entity")


def foreign_arguments(context: Any, names: Iterable[str]) -> list[str]:
    """Return the `names` that were neither passed to our file, nor handed down to it.

    An argument is handed down by any file that does not declare it as its own.
    """
    ours: set[str] = set()
    claimed: set[str] = set()
    included = False
    for entity in _being_visited():
        if isinstance(entity, IncludeLaunchDescription):
            included = True
            keys = (normalize_to_list_of_substitutions(key) for key, _ in entity.launch_arguments)
            ours |= {perform_substitutions(context, key) for key in keys} - claimed
        elif included and isinstance(entity, LaunchDescription):
            claimed |= {e.name for e in entity.entities if isinstance(e, DeclareLaunchArgument)}
    return sorted(set(names) - ours) if included else []
