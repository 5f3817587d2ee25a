"""Sweeps of many runs without ROS."""
