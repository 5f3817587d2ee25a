commands:
  simulate: [-h, --help, config, --set, --out, --overwrite, --resume]
  swarm: [-h, --help, config, --set, --out, --overwrite, --resume]
  watch: [-h, --help, config, --set, --out, --overwrite, --resume, --namespace]
  check: [-h, --help, config, --set]
  experiment: [-h, --help, study, --set, --vary, --seeds, --out, --overwrite, --jobs, --scheduler]
  report: [-h, --help, source, --out, --run]
  echo: [-h, --help, topic, --bag, --once, --run, --namespace]
  repair: [-h, --help, source, --out]
  doctor: [-h, --help, config, --set, --wait, --nudge, --namespace]
  world: [-h, --help, pause, step, resume, stop, release, --namespace]
signatures: {load_settings: '(config=''fast'', **overrides)', simulate: '(settings, *, out=None, overwrite=False)',
  read_run: '(source, *, run=None)', write_report: '(source, out=None, *, run=None)', Grid: '(width, height,
    walls=())', Game: '(grid, targets)', Game.reward: '(self, share, robots)', Game.transition: '(self,
    share, robots)', Game.wanted: (self), Result: '(settings, metrics, policies, distribution)', Run: '(settings,
    metrics, steps, policies, distribution, notes)'}
attributes:
  Game: [exact_share, reward, transition, wanted]
  Grid: [cells, corners, height, in_range, next_cell, open, open_cells, rooms, steps_to, width, x, y]
  Settings: [as_dict, as_yaml, course, first_robots, rule, with_seed]
settings: [format_version, preset, seed, game, shape, tasks, robots, grid_width, grid_height, walls, targets,
  slip, architecture, radius, learner, adoption, score, temperature, iterations, sample_steps, steps_per_sample,
  replay_passes, evaluation_steps, communication_rounds, discount, td_rate, td_offset, policy_rate, entropy,
  exploration, reward_memory, scouting, update_failure, liars, guidance, base_station, forget_after, message_loss,
  speed_spread, initial_robots, join_iteration, fleet, initial_policy, learn, sampled_exploitability,
  robots_per_process, record, tick_rate, start_paused, start_timeout, deadline, network, executor]
presets: [demo, fast, paper, arena, shape]
games: [cluster, target, explore, crowd, disperse, shape]
studies: [standard, no_buffer, failures, growth, large_grid, fixed_temperature, few_moves, tasks]
executables: [agent, bases, driver, monitor, recorder, scribe, watchdog, world]
node_parameters: {config: '', out: '', robot: -1, count: 1, checkpoints: '', resume: true, stamped: '',
  rehearsal: false, real_time: false, only: '', wait_for: '', measured_iterations: -1, included: false,
  restarted: false}
launch_arguments:
  swarm: {config: demo, out: '', overwrite: 'false', resume: 'false', namespace: ''}
  world: {out: '', overwrite: 'false', resume: 'false', namespace: '', config: '', use_sim_time: 'false'}
  robot: {robot: '', resume: 'false', namespace: '', config: '', checkpoints: ~/.ros/netmfg, use_sim_time: 'false'}
fleet_fingerprints: {arena.yaml: 58237afc4938, turtlebot3.yaml: 1490d2e1233f, turtlebot4.yaml: a0fc9235290f,
  motion_capture.yaml: e412816d2f3e, every_key.yaml: c2985419475d}
stop_reasons:
  1: [EMERGENCY, emergency stop]
  2: [NO_POSE, no pose yet]
  3: [BAD_POSE, the pose is not finite]
  4: [STALE_POSE, the pose is stale]
  5: [OUTSIDE_ARENA, outside the arena]
  6: [SILENT_WORLD, the world is silent]
  7: [CUT_OFF, nobody is heard on the radio]
  8: [NO_GOAL, no goal yet]
  9: [FROZEN, the pose is frozen]
  10: [JUMP, the pose jumped]
  11: [WRONG_ROBOT, the pose is another robot's]
  12: [WRONG_HEADING, the heading is wrong]
  13: [WRONG_AXES, the axes are wrong]
  14: [WRONG_SCALE, the scale is wrong]
  15: [WRONG_FRAME, the pose is in another frame]
  16: [LATE, the pose comes too late]
  17: [STUCK, the robot is stuck]
  18: [OBSTACLE, something is in the way]
  19: [NO_SCAN, the laser is silent]
  20: [NO_MAJORITY, it is not in radio contact with most of the fleet]
  21: [UNHEARD, it cannot hear a robot that others hear]
topics:
  hello: {latched: false, reliable: true}
  world/status: {latched: true, reliable: true}
  observation:
    latched: false
    reliable: true
    kind: 1
    columns: robot,cell,reward
    fields: [session, speakers, rewarded]
  actions:
    latched: false
    reliable: true
    kind: 2
    columns: robot,action
    fields: [session]
  broadcasts:
    latched: false
    reliable: true
    kind: 3
    columns: robot,cell,score,author,policy...
    fields: []
  news:
    latched: false
    reliable: true
    kind: 11
    columns: robot,camp,cell,reward,still,heads,earlier_heads,earlier_reward,tip,tip_reward,tip_heads,tip_members,tip_age,slope_from_1,slope_from_2,slope_from_3,slope_from_4,slope_from_6,slope_from_8,slope_from_12,slope_from_16,slope_from_24,slope_from_32,slope_from_48,slope_from_64,slope_from_96,slope_from_128,slope_from_192,slope_from_256,slope_from_384,slope_from_512,slope_from_768,slope_from_1024,slope_from_1536,slope_from_2048,slope_from_3072,slope_from_4096,slope_from_6144,slope_from_8192,slope_from_12288,slope_from_16384,slope_from_24576,slope_from_32768,slope_from_49152,slope_from_65536,slope_from_98304
    fields: []
  radio:
    latched: false
    reliable: false
    kind: 14
    columns: robot,cell,score,author,origin,camp,cell,reward,still,heads,earlier_heads,earlier_reward,tip,tip_reward,tip_heads,tip_members,tip_age,slope_from_1,slope_from_2,slope_from_3,slope_from_4,slope_from_6,slope_from_8,slope_from_12,slope_from_16,slope_from_24,slope_from_32,slope_from_48,slope_from_64,slope_from_96,slope_from_128,slope_from_192,slope_from_256,slope_from_384,slope_from_512,slope_from_768,slope_from_1024,slope_from_1536,slope_from_2048,slope_from_3072,slope_from_4096,slope_from_6144,slope_from_8192,slope_from_12288,slope_from_16384,slope_from_24576,slope_from_32768,slope_from_49152,slope_from_65536,slope_from_98304,who_0,who_1,who_2,who_3,who_4,who_5,who_6,who_7,who_8,who_9,who_10,who_11,who_12,who_13,who_14,who_15,who_16,who_17,who_18,who_19,who_20,who_21,who_22,who_23,where_0,where_1,where_2,where_3,where_4,where_5,where_6,where_7,where_8,where_9,where_10,where_11,where_12,where_13,where_14,where_15,where_16,where_17,where_18,where_19,where_20,where_21,where_22,where_23,age_0,age_1,age_2,age_3,age_4,age_5,age_6,age_7,age_8,age_9,age_10,age_11,age_12,age_13,age_14,age_15,age_16,age_17,age_18,age_19,age_20,age_21,age_22,age_23,serial_0,serial_1,serial_2,serial_3,serial_4,serial_5,serial_6,serial_7,serial_8,serial_9,serial_10,serial_11,serial_12,serial_13,serial_14,serial_15,serial_16,serial_17,serial_18,serial_19,serial_20,serial_21,serial_22,serial_23,policy...
    fields: [session, own_tick, serial]
  steps:
    latched: false
    reliable: true
    kind: 15
    columns: robot,cell,action,reward
    fields: [own_tick]
  beliefs:
    latched: true
    reliable: true
    kind: 16
    columns: robot,estimate...,policy...
    fields: []
  adoptions:
    latched: false
    reliable: true
    kind: 4
    columns: robot,source
    fields: []
  policies:
    latched: false
    reliable: true
    kind: 5
    columns: robot,cell,policy...
    fields: []
  world/state:
    latched: true
    reliable: true
    kind: 6
    columns: robot,cell,action,reward
    fields: []
  world/summary:
    latched: true
    reliable: true
    kind: 7
    columns: share
    fields: [robots, average_return, mean_reward]
  world/task:
    latched: true
    reliable: true
    kind: 12
    columns: wanted
    fields: [move_share, estimate_error]
  metrics:
    latched: true
    reliable: true
    kind: 8
    columns: iteration,steps,robots,average_return,mean_reward,policy_divergence,exploitability,sampled_exploitability
    fields: []
  task_metrics:
    latched: true
    reliable: true
    kind: 13
    columns: misplaced_share,move_share,deviation_gain
    fields: []
  fleet/goals:
    latched: false
    reliable: false
    kind: 9
    columns: goal,session,robot,x,y,heading,velocity_x,velocity_y,radius,mobile,driving,claim_x,claim_y,priority
    fields: [emergency, moved, fleet]
  fleet/positions:
    latched: false
    reliable: false
    kind: 10
    columns: cell,arrived,stop,robot,x,y,heading,velocity_x,velocity_y,radius,mobile,driving,claim_x,claim_y,priority
    fields: [session, emergency, flags]
  fleet/incidents: {latched: true, reliable: true}
