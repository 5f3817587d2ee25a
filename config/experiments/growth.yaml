# 200 robots with the uniform policy join at iteration 300.
format_version: 1
title: Growth from 50 to 250 robots
seeds: 10
settings:
  preset: paper
  iterations: 400
  initial_robots: 50
  join_iteration: 300
vary:
  game: [cluster, target]
cases:
  - name: central
    architecture: central
  - name: independent
    architecture: independent
  - name: score return
    score: return
    vary: &radii
      radius: [0.2, 0.4, 0.6, 0.8, 1.0]
  - name: score priority
    score: priority
    temperature: 0
    vary: *radii
