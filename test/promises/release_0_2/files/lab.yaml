format_version: 2
arena: {width: 2, height: 2, cell_size: 0.9}
settings: {iterations: 1, sample_steps: 4, evaluation_steps: 1}
simulation:
  faults: [{kind: dead_driver, robot: 1, at: 6}]
robots:
  - {start: [0.45, 0.45, 0]}
  - {start: [1.35, 1.35, 0]}
