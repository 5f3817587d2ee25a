# Three TurtleBot 4s on Jazzy, each localised by its own AMCL in one shared map.
# Never tried on hardware: read docs/turtlebots.md first.
format_version: 2
arena:
  width: 3
  height: 2
  cell_size: 1.35
  origin: [0, 0]          # the outer corner of cell 0, in metres in the map
  frame: map
settings:
  game: cluster
  iterations: 12
defaults:
  body_radius: 0.175
  max_speed: 0.3          # the Create 3 allows 0.306 with its safety features on
  max_turn_rate: 1.5
  max_acceleration: 0.9
  max_turn_acceleration: 4
  reverse: false          # it has no cliff sensors at the back, and so backs up only a little
  pose_type: covariance
  pose_topic: amcl_pose
  odometry_topic: odom
  initial_pose_topic: initialpose
  scan_topic: scan
  scan_offset: [-0.04, 0, 1.5708]   # the Standard; on a Lite, [0.004, 0, 1.5708]
  stamped: true           # false on Humble
driving:
  margin: 0.12
  hysteresis: 0.06
  arrival_depth: 0.12
robots:
  - {namespace: tb4_0, start: [0.7, 0.7, 0]}
  - {namespace: tb4_1, start: [3.4, 0.7, 1.57]}
  - {namespace: tb4_2, start: [2.0, 2.0, -1.57]}
