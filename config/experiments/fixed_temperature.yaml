# Adoption without annealing.
format_version: 1
title: Fixed temperature of 100
seeds: 10
settings:
  preset: paper
  temperature: 100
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
    vary: *radii
