"""Metrics, run folders, bags and reports. Nothing here affects learning."""
