# A swarm forms a drawing. Give your own with --set shape=FILE.
preset: fast
game: shape
shape: heart
robots: 240
grid_width: 11
grid_height: 10
iterations: 20
