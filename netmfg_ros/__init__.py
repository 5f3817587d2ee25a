"""Networked mean-field game learning for robot swarms."""
