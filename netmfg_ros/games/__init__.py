"""The grid and the games played on it. NumPy only."""
