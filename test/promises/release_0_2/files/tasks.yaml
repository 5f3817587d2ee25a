# Learning a shape from rewards, beside Markov chains that are told the shape.
format_version: 2
title: Forming a shape
seeds: 10
settings:
  preset: fast
  robots: 240
  iterations: 30
vary:
  shape: [ring, cross, depots]
cases:
  - name: independent
    architecture: independent
    iterations: 40
  - name: Metropolis-Hastings
    guidance: metropolis
  - name: feedback chain
    guidance: feedback
  - name: camps
    vary:
      radius: [0.2, 1.0]
