"""Which launch arguments are ambiguous when another file includes ours.

`launch` keeps the arguments of all files in one table, and our files read theirs from it like any
other. But a robot's own `namespace` would then pass for the swarm's. So a name that another file
of the launch uses too counts as ours only if it was passed to our include.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.substitutions import TextSubstitution
from launch.utilities import normalize_to_list_of_substitutions

from launch import LaunchDescription


class OwnArgument(DeclareLaunchArgument):  # type: ignore[misc]
    """An argument that one of our files declares."""


@dataclass(frozen=True)
class Ambiguity:
    """The `names` that other files use too, and that were not seen to be passed to our include.

    `include_seen` is false for one that code makes at run time, as an OpaqueFunction does.
    """

    names: frozenset[str]
    declared_elsewhere: frozenset[str]
    include_seen: bool


def find_ambiguity(context: Any, ours: Any) -> Ambiguity:
    """Look at the launch as --show-args does. `ours` is the action that is being executed."""
    root = getattr(context.get_locals_as_dict().get("event"), "launch_description", None)
    if root is None:  # an event handler has included us, so any name may be another file's
        return Ambiguity(frozenset(context.launch_configurations), frozenset(), include_seen=False)
    paths = list(_paths(root))
    declared = frozenset(name for *_, entity in paths for name in _declared(entity))
    used = declared | {name for *_, entity in paths for name in _passed(entity)}
    to_ours = next((path for path in paths if path[-1] is ours), None)
    to_top_file = next((path for path in paths[1:] if isinstance(path[-1], LaunchDescription)), ())
    return Ambiguity(used - _handed_down(to_ours or to_top_file), declared, to_ours is not None)


def _paths(entity: Any, above: tuple[Any, ...] = ()) -> Iterator[tuple[Any, ...]]:
    """Yield the path from the root to each entity."""
    yield (path := (*above, entity))
    conditional = (e for _, some in entity.describe_conditional_sub_entities() for e in some)
    for child in (*entity.describe_sub_entities(), *conditional):
        yield from _paths(child, path)


def _handed_down(path: tuple[Any, ...]) -> set[str]:
    """Return the names that includes pass along a path, and no file on the way declares."""
    names: set[str] = set()
    for entity in path:
        if isinstance(entity, LaunchDescription):
            names -= {name for child in entity.entities for name in _declared(child)}
        names |= _passed(entity)
    return names


def _declared(entity: Any) -> set[str]:
    foreign = isinstance(entity, DeclareLaunchArgument) and not isinstance(entity, OwnArgument)
    return {entity.name} if foreign else set()


def _passed(entity: Any) -> set[str]:
    if not isinstance(entity, IncludeLaunchDescription):
        return set()
    keys = (normalize_to_list_of_substitutions(key) for key, _ in entity.launch_arguments)
    return {"".join(p.text for p in key if isinstance(p, TextSubstitution)) for key in keys}
