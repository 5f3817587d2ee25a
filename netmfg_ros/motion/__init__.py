"""Cell geometry, control and safety for wheeled robots, free of ROS."""
