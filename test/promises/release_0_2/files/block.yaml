# Drawings written out in a config.
grid_width: 4
grid_height: 3
walls: |
  .#..
  ....
  ..#.
tasks:
  - shape: |
      3..1
      ....
      #..2
    iterations: 2
  - {shape: drawings/table.csv, iterations: 3}
  - {game: target, targets: [0, 3], iterations: 4}
