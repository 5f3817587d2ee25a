"""The agent node's wiring: `led` by a world node, or as a `peer` with no base station."""
