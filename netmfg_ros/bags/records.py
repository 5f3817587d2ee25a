"""What a bag holds, whatever its storage."""

from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Source:
    """A recorded topic. `schema` is its encoding and text."""

    name: str
    kind: str
    schema: tuple[str, bytes] = ("", b"")
    metadata: dict[str, str] = field(default_factory=dict)


Record = tuple[Source, int, bytes]
"""The topic, the time in nanoseconds, and the serialised message."""
