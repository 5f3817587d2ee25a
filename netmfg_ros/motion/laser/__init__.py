"""What a laser's scans say about the floor around a robot."""
