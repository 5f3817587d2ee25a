"""The metrics of an iteration. Nothing here affects learning."""
