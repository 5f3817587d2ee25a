"""A swarm with no base station. docs/architecture.md has the design.

`peer_side` learns, `membership` starts and ends a run, and `scribe_side` observes one.
"""
