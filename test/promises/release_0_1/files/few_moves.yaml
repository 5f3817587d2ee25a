# The `fast` settings over 5,000 steps. They were chosen on seeds from 1000 up.
format_version: 1
title: Learning in few moves
seeds: 10
settings:
  preset: fast
  iterations: 119
vary:
  game: [cluster, target]
cases:
  - name: central
    architecture: central
  - name: independent
    architecture: independent
  - name: fast
    vary:
      radius: [0.2, 0.6, 1.0]
  - name: no scouts
    scouting: 0
    vary:
      radius: [0.2, 0.6]
  - name: 200 join at step 840
    initial_robots: 50
    join_iteration: 20
    vary:
      radius: [0.2, 1.0]
