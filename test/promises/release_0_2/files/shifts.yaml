# Three tasks in turn. No robot is told when one ends: it notices that its pay has changed.
#   netmfg simulate examples/shifts.yaml
robots: 240
tasks:
  - {shape: ring, iterations: 12}
  - {shape: cross, iterations: 12}
  - {game: cluster, iterations: 12}
