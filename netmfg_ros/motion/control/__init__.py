"""Choosing a safe velocity. `controller` joins the other modules."""
