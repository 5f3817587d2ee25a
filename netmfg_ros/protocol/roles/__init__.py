"""All that each kind of process does, against a port. A ROS node or the bus holds one role."""
