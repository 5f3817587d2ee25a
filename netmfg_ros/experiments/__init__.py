"""Runs without ROS: one simulation, or sweeps of them."""
