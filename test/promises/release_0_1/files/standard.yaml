# The paper's main comparison of architectures and radii.
format_version: 1
title: Standard setting
seeds: 10
settings:
  preset: paper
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
