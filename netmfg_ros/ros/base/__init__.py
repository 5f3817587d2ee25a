"""The topics of a wheeled base: commands, poses, scans and the emergency stop."""
