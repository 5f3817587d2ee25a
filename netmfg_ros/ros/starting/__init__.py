"""Which processes a swarm has, and starting them with or without `launch`."""
