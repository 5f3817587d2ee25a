# A fleet file with every key, pose source and staged fault.
format_version: 2
arena: {width: 3, height: 3, cell_size: 1.5, origin: [-1, 2], frame: lab}
settings: {base_station: false, walls: ".../.#./...", shape: drawings/six.txt}
defaults:
  body_radius: 0.12
  max_speed: 0.2
  max_turn_rate: 2
  max_acceleration: 0.8
  max_turn_acceleration: 5
  stamped: true
driving:
  period: 0.05
  margin: 0.05
  hysteresis: 0.04
  arrival_depth: 0.08
  command_delay: 0.12
  message_delay: 0.15
  pose_timeout: 0.6
  world_timeout: 2.5
  radio_timeout: 0.7
  base_timeout: 0.4
  check_poses: false
  move_timeout: 50
simulation:
  position_noise: 0.004
  heading_noise: 0.02
  slip: 0.03
  command_delay: 0.08
  command_timeout: 0.4
  dead_band: 0.01
  corrections: 0.03
  speed: 20
  engine: kinematic
  faults:
    - {kind: frozen, robot: 0, at: 10, until: 20}
    - {kind: jump, robot: 1, size: 0.5}
    - {kind: swapped, robot: 0, other: 2}
    - {kind: heading, robot: 1}
    - {kind: mirrored, robot: 2}
    - {kind: y_up, robot: 3}
    - {kind: scale, robot: 4}
    - {kind: own_frame, robot: 5}
    - {kind: late, robot: 0}
    - {kind: stuck, robot: 1}
    - {kind: no_reverse, robot: 2}
    - {kind: dead_driver, robot: 3}
    - {kind: box, place: [1.2, 2.8]}
robots:
  - {namespace: a, start: [-0.25, 2.75, 0], pose_type: rigid_bodies, body: "7", up_axis: y}
  - {namespace: b, start: [1.25, 2.75, 1], pose_type: named_poses, pose_scale: 0.001}
  - {namespace: c, start: [2.75, 2.75, 2], pose_type: tf, body: c/base_link, reverse: false}
  - {namespace: d, start: [-0.25, 5.75, 3], pose_type: odometry, base: holonomic}
  - {start: [1.25, 5.75, -1], pose_topic: /mocap/e, pose_offset: [0.02, -0.01, 0.5], cmd_vel_topic: go}
  - namespace: f
    start: [2.75, 5.75, -2]
    pose_type: covariance
    odometry_topic: odom
    initial_pose_topic: initialpose
    scan_topic: scan
    scan_offset: [-0.03, 0.01, 1.5]
