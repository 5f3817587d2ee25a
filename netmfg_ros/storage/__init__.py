"""What a run keeps on disk: its folder, metrics, policies and checkpoints."""
