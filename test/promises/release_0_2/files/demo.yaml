# Eight robots, one process each, learning to gather.
preset: fast
robots: 8
grid_width: 4
grid_height: 4
