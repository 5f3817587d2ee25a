"""Pages and figures, from a run folder or a bag."""
