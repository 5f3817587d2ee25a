# Three TurtleBot 3 Burgers on Jazzy, each localised by its own AMCL in one shared map.
# Never tried on hardware: read docs/turtlebots.md first.
format_version: 2
arena:
  width: 3
  height: 3
  cell_size: 1.0
  origin: [0, 0]          # the outer corner of cell 0, in metres in the map
  frame: map
settings:
  game: cluster
  iterations: 12
defaults:
  body_radius: 0.105
  max_speed: 0.22
  max_turn_rate: 2.84
  pose_type: covariance   # PoseWithCovarianceStamped
  pose_topic: amcl_pose
  odometry_topic: odom    # AMCL is silent at rest, so odometry fills in between its fixes
  initial_pose_topic: initialpose   # if AMCL has no pose, the driver tells it the start
  scan_topic: scan
  scan_offset: [-0.032, 0, 0]
  cmd_vel_topic: cmd_vel
  stamped: true           # must equal the base's enable_stamped_cmd_vel; false on Humble
driving:
  margin: 0.12            # AMCL errs by centimetres
  hysteresis: 0.06
  arrival_depth: 0.12
simulation:
  command_timeout: 0      # a TurtleBot 3 drives on when cmd_vel falls silent
robots:                   # robot 0 first; start is x, y and heading (radians) in the map
  - {namespace: tb3_0, start: [0.5, 0.5, 0]}
  - {namespace: tb3_1, start: [2.5, 0.5, 1.57]}
  - {namespace: tb3_2, start: [1.5, 2.5, -1.57]}
