"""What nodes and tools share: base classes, parameters, QoS and message conversion."""
