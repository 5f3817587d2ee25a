"""What `netmfg doctor` makes of poses: at rest, and when it nudges a robot."""
