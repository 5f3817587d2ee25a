commands:
  simulate: [-h, --help, config, --set, --out, --overwrite, --resume]
  swarm: [-h, --help, config, --set, --out, --overwrite, --resume]
  check: [-h, --help, config, --set]
  experiment: [-h, --help, study, --set, --vary, --seeds, --out, --overwrite, --jobs, --scheduler]
  report: [-h, --help, source, --out]
  repair: [-h, --help, source, --out]
  doctor: [-h, --help, config, --set, --wait, --namespace]
  world: [-h, --help, pause, step, resume, stop, release, --namespace]
settings: [format_version, preset, seed, game, robots, grid_width, grid_height, walls, targets, slip,
  architecture, radius, learner, score, temperature, iterations, sample_steps, steps_per_sample, replay_passes,
  evaluation_steps, communication_rounds, discount, td_rate, td_offset, policy_rate, entropy, exploration,
  reward_memory, scouting, update_failure, initial_robots, join_iteration, fleet, initial_policy, learn,
  sampled_exploitability, robots_per_process, record, tick_rate, start_paused, start_timeout, deadline,
  network, executor]
node_parameters: [config, out, robot, count, checkpoints, resume, stamped, real_time, only, wait_for,
  measured_iterations, restarted]
fleet_fingerprints: {arena.yaml: 58237afc4938, turtlebot3.yaml: 1490d2e1233f, motion_capture.yaml: e412816d2f3e}
topics:
  hello: {latched: false, reliable: true}
  world/status: {latched: true, reliable: true}
  observation: {latched: false, reliable: true, kind: 1, columns: 'robot,cell,reward'}
  actions: {latched: false, reliable: true, kind: 2, columns: 'robot,action'}
  broadcasts: {latched: false, reliable: true, kind: 3, columns: 'robot,cell,score,author,policy...'}
  adoptions: {latched: false, reliable: true, kind: 4, columns: 'robot,source'}
  policies: {latched: false, reliable: true, kind: 5, columns: 'robot,cell,policy...'}
  world/state: {latched: true, reliable: true, kind: 6, columns: 'robot,cell,action,reward'}
  world/summary: {latched: true, reliable: true, kind: 7, columns: share}
  metrics: {latched: true, reliable: true, kind: 8, columns: 'iteration,steps,robots,average_return,mean_reward,policy_divergence,exploitability,sampled_exploitability'}
  fleet/goals: {latched: false, reliable: false, kind: 9, columns: 'goal,session,robot,x,y,heading,velocity_x,velocity_y,radius,mobile,driving,claim_x,claim_y,priority'}
  fleet/positions: {latched: false, reliable: false, kind: 10, columns: 'cell,arrived,stop,robot,x,y,heading,velocity_x,velocity_y,radius,mobile,driving,claim_x,claim_y,priority'}
