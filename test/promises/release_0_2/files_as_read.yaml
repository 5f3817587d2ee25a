configs:
  arena.yaml: {preset: fast, game: cluster, robots: 6, grid_width: 3, grid_height: 3, iterations: 12}
  block.yaml: {game: cluster, tasks: '[{"game": "shape", "shape": "3 0 0 1 / 0 0 0 0 / 1 0 0 2", "targets":
      "", "iterations": 2}, {"game": "shape", "shape": "0 1.5 0 / 2 0 0.25", "targets": "", "iterations":
      3}, {"game": "target", "shape": "", "targets": "0 3", "iterations": 4}]', robots: 250, grid_width: 4,
    grid_height: 3, walls: 2 9, iterations: 9}
  demo.yaml: {preset: fast, game: cluster, robots: 8, grid_width: 4, grid_height: 4, iterations: 40}
  every_key.yaml: {game: shape, shape: 1 0 1 / 1 0 1 / 1 0 1, robots: 6, grid_width: 3, grid_height: 3,
    walls: '4', iterations: 40, base_station: false}
  fast.yaml: {preset: fast, game: cluster, robots: 250, grid_width: 8, grid_height: 8, architecture: networked,
    radius: 1.0, learner: model, adoption: camps, score: return, temperature: 0.0, iterations: 40, sample_steps: 30,
    evaluation_steps: 10, communication_rounds: 1, discount: 0.9, policy_rate: 1.0, entropy: 0.0, exploration: 0.01,
    reward_memory: 0.5, scouting: 0.3}
  motion_capture.yaml: {game: cluster, robots: 3, grid_width: 3, grid_height: 3, iterations: 12}
  paper.yaml: {preset: paper, game: cluster, robots: 250, grid_width: 8, grid_height: 8, architecture: networked,
    radius: 1.0, learner: replay, score: return, temperature: annealed, iterations: 200, sample_steps: 500,
    steps_per_sample: 1, replay_passes: 100, evaluation_steps: 100, communication_rounds: 1, discount: 0.9,
    td_rate: 0.1, policy_rate: 0.01, entropy: 0.0}
  shape.yaml: {preset: fast, game: shape, shape: 0 0 0 0 0 0 0 0 0 0 0 / 0 0 1 1 1 0 1 1 1 0 0 / 0 1 0
      0 0 1 0 0 0 1 0 / 0 1 0 0 0 0 0 0 0 1 0 / 0 1 0 0 0 0 0 0 0 1 0 / 0 0 1 0 0 0 0 0 1 0 0 / 0 0 0
      1 0 0 0 1 0 0 0 / 0 0 0 0 1 0 1 0 0 0 0 / 0 0 0 0 0 1 0 0 0 0 0 / 0 0 0 0 0 0 0 0 0 0 0, robots: 240,
    grid_width: 11, grid_height: 10, iterations: 20}
  shifts.yaml: {game: cluster, tasks: '[{"game": "shape", "shape": "0 0 0 0 0 0 0 0 / 0 1 1 1 1 1 1 0
      / 0 1 0 0 0 0 1 0 / 0 1 0 0 0 0 1 0 / 0 1 0 0 0 0 1 0 / 0 1 0 0 0 0 1 0 / 0 1 1 1 1 1 1 0 / 0 0
      0 0 0 0 0 0", "targets": "", "iterations": 12}, {"game": "shape", "shape": "1 0 0 0 0 0 0 1 / 0
      1 0 0 0 0 1 0 / 0 0 1 0 0 1 0 0 / 0 0 0 1 1 0 0 0 / 0 0 0 1 1 0 0 0 / 0 0 1 0 0 1 0 0 / 0 1 0 0
      0 0 1 0 / 1 0 0 0 0 0 0 1", "targets": "", "iterations": 12}, {"game": "cluster", "shape": "", "targets":
      "", "iterations": 12}]', robots: 240, grid_width: 8, grid_height: 8, iterations: 36}
  turtlebot3.yaml: {game: cluster, robots: 3, grid_width: 3, grid_height: 3, iterations: 12}
  turtlebot4.yaml: {game: cluster, robots: 3, grid_width: 3, grid_height: 2, iterations: 12}
  warehouse.yaml: {game: shape, shape: 0 0 0 0 0 0 0 0 / 0 5 0 0 0 0 1 0 / 0 0 0 0 0 0 0 0 / 0 0 0 0 0
      0 0 0 / 0 0 0 0 0 0 0 0 / 0 0 0 0 0 0 0 0 / 0 1.5 0 0 0 0 2.5 0 / 0 0 0 0 0 0 0 0, robots: 200,
    grid_width: 8, grid_height: 8, walls: 4 12 20 24 25 27 28 29 30 36 52 60, radius: 0.3, iterations: 40}
drawings:
  cross.txt: {grid_width: 11, grid_height: 10, shape: 1 0 0 0 0 0 0 1 / 0 1 0 0 0 0 1 0 / 0 0 1 0 0 1
      0 0 / 0 0 0 1 1 0 0 0 / 0 0 0 1 1 0 0 0 / 0 0 1 0 0 1 0 0 / 0 1 0 0 0 0 1 0 / 1 0 0 0 0 0 0 1}
  depots.csv: {grid_width: 11, grid_height: 10, shape: 0 0 0 0 0 0 0 0 / 0 5 0 0 0 0 1 0 / 0 0 0 0 0 0
      0 0 / 0 0 0 0 0 0 0 0 / 0 0 0 0 0 0 0 0 / 0 0 0 0 0 0 0 0 / 0 1.5 0 0 0 0 2.5 0 / 0 0 0 0 0 0 0
      0}
  heart.txt: {grid_width: 11, grid_height: 10, shape: 0 0 0 0 0 0 0 0 0 0 0 / 0 0 1 1 1 0 1 1 1 0 0 /
      0 1 0 0 0 1 0 0 0 1 0 / 0 1 0 0 0 0 0 0 0 1 0 / 0 1 0 0 0 0 0 0 0 1 0 / 0 0 1 0 0 0 0 0 1 0 0 /
      0 0 0 1 0 0 0 1 0 0 0 / 0 0 0 0 1 0 1 0 0 0 0 / 0 0 0 0 0 1 0 0 0 0 0 / 0 0 0 0 0 0 0 0 0 0 0}
  ink.png: {grid_width: 4, grid_height: 4, shape: 0 0 0 0 / 0 1 0.498039 0 / 0 0.74902 0 1 / 0 0 0 0}
  ring.txt: {grid_width: 11, grid_height: 10, shape: 0 0 0 0 0 0 0 0 / 0 1 1 1 1 1 1 0 / 0 1 0 0 0 0 1
      0 / 0 1 0 0 0 0 1 0 / 0 1 0 0 0 0 1 0 / 0 1 0 0 0 0 1 0 / 0 1 1 1 1 1 1 0 / 0 0 0 0 0 0 0 0}
  rooms.txt: {grid_width: 11, grid_height: 10, shape: 0 0 0 0 1 0 0 0 / 0 0 0 0 1 0 0 0 / 0 0 0 0 0 0
      0 0 / 0 0 0 0 1 0 0 0 / 1 1 0 1 1 1 1 0 / 0 0 0 0 1 0 0 0 / 0 0 0 0 1 0 0 0 / 0 0 0 0 1 0 0 0, walls: 26
      37 48 55 56 58 59 60 61 70 92 103}
  six.txt: {grid_width: 11, grid_height: 10, shape: 1 0 1 / 1 0 1 / 1 0 1}
  table.csv: {grid_width: 11, grid_height: 10, shape: 0 1.5 0 / 2 0 0.25}
sweeps: {tasks.yaml: 150}
