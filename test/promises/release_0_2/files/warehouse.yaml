# Share the swarm among four depots, in rooms that the radio does not span.
#   netmfg simulate examples/warehouse.yaml
robots: 200
radius: 0.3
walls: rooms
shape: depots
