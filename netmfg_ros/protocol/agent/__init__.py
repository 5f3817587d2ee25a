"""The parts of an agent. `side` learns. Its ticks and rewards come from a world, or its own."""
