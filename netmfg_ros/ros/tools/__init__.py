"""An operator's tools, which join a swarm that is already running."""
