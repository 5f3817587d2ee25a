# Four times the cells, with twice the samples.
format_version: 1
title: 16x16 grid
seeds: 10
settings:
  preset: paper
  grid_width: 16
  grid_height: 16
  sample_steps: 1000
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
