# Three TurtleBot 3 Burgers under motion capture, through the vrpn_mocap client.
# Never tried on hardware: read docs/deployment.md first.
format_version: 1
arena:
  width: 3
  height: 3
  cell_size: 0.75
  origin: [-1.125, -1.125]  # centred on the capture system's origin; its z axis must point up
  frame: world
settings:
  game: cluster
  iterations: 12
defaults:
  body_radius: 0.105
  max_speed: 0.22
  max_turn_rate: 2.84
  pose_type: pose           # PoseStamped
  stamped: true             # must equal the base's enable_stamped_cmd_vel
simulation:
  command_timeout: 0        # a TurtleBot 3 drives on when cmd_vel falls silent
robots:                     # robot 0 first; start is x, y and heading (radians)
  - {namespace: tb3_0, pose_topic: /vrpn_mocap/tb3_0/pose, start: [-0.75, -0.75, 0]}
  - {namespace: tb3_1, pose_topic: /vrpn_mocap/tb3_1/pose, start: [0.75, -0.75, 1.57]}
  - {namespace: tb3_2, pose_topic: /vrpn_mocap/tb3_2/pose, start: [0, 0.75, -1.57]}
