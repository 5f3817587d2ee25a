# Twenty robots of the Robotarium, one to a cell, on its floor of 3.2 x 2 m.
# Never tried on their robots: read docs/robotarium.md first.
format_version: 2
arena:
  width: 11
  height: 7
  cell_size: 0.27
  origin: [-1.485, -0.945]  # their origin is the middle of the floor
settings:
  base_station: false
  capacity: 1
  iterations: 4
  shape: |
    ..##...##..
    .#..#.#..#.
    .#...#...#.
    .#.......#.
    ..#.....#..
    ...##.##...
    .....#.....
defaults:
  body_radius: 0.055
  max_speed: 0.14           # of 0.2, so that a wheel can also turn the robot
  max_turn_rate: 1.8
  pose_type: pose
driving:
  margin: 0.08              # centres stay 0.19 m apart, and they reject a run below 0.185 m
simulation:
  position_noise: 0.002
robots:                     # in every other cell, since they place a robot only to within 5 cm
  - {start: [-1.08, -0.81, 0]}
  - {start: [-0.54, -0.81, 0]}
  - {start: [0, -0.81, 0]}
  - {start: [0.54, -0.81, 0]}
  - {start: [1.08, -0.81, 0]}
  - {start: [-1.08, -0.27, 0]}
  - {start: [-0.54, -0.27, 0]}
  - {start: [0, -0.27, 0]}
  - {start: [0.54, -0.27, 0]}
  - {start: [1.08, -0.27, 0]}
  - {start: [-1.08, 0.27, 0]}
  - {start: [-0.54, 0.27, 0]}
  - {start: [0, 0.27, 0]}
  - {start: [0.54, 0.27, 0]}
  - {start: [1.08, 0.27, 0]}
  - {start: [-1.08, 0.81, 0]}
  - {start: [-0.54, 0.81, 0]}
  - {start: [0, 0.81, 0]}
  - {start: [0.54, 0.81, 0]}
  - {start: [1.08, 0.81, 0]}
