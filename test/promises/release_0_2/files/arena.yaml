# Six simulated wheeled robots. This is a fleet file: docs/deployment.md explains the keys.
# It lists no robots, so the seed chooses where they start.
format_version: 1
arena:
  width: 3
  height: 3
  cell_size: 0.9
  origin: [0, 0]
settings:
  preset: fast
  robots: 6
  iterations: 12
defaults:
  body_radius: 0.1
  pose_type: pose
simulation:
  position_noise: 0.005
  heading_noise: 0.01
  slip: 0.05
  command_delay: 0.1
