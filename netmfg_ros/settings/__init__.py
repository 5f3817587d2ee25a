"""Settings, and the reading of the files and arguments that people write them in."""
