"""Runs on the Robotarium, a test bed that takes one script for all its robots."""
