"""The simulated grid: where robots start, what they earn and where their moves end."""
