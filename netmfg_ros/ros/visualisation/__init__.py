"""The swarm as pictures for RViz and Foxglove."""
