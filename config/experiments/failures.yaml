# Each learner keeps its old policy with a chance of one half.
format_version: 1
title: Half of all updates fail
seeds: 10
settings:
  preset: paper
  update_failure: 0.5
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
