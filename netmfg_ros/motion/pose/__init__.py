"""Knowing a robot's pose and cell from what its sensors say."""
