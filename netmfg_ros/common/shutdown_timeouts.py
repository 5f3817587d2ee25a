"""How long a node may take to end. Its launcher and the node itself go by the same figures.

Nodes that end together share the host's cores, and each must hear all the others leave. The last
of forty can wait for seconds without being stuck, so the limits grow with their number.
"""

import os
from dataclasses import dataclass

_VARIABLE = "NETMFG_TEARDOWN"
_ALONE, _PER_NODE, _SAVING = 8, 1, 7
_STARTED_BY_HAND = 60
"""Such a node cannot know how many others share its host."""


@dataclass(frozen=True)
class ShutdownTimeouts:
    """The limits, in seconds, for this many nodes on one host."""

    nodes: int

    @property
    def teardown(self) -> int:
        """How long ROS may take to shut down, before a node that has saved its work ends itself."""
        return _ALONE + _PER_NODE * self.nodes

    @property
    def stopping(self) -> int:
        """How long a launcher waits for a node that it has told to stop."""
        return _SAVING + self.teardown

    def environment(self) -> dict[str, str]:
        return {_VARIABLE: str(self.teardown)}


def teardown_limit() -> int:
    """Return the `teardown` that this node's launcher gave it."""
    return int(os.environ.get(_VARIABLE, _STARTED_BY_HAND))
