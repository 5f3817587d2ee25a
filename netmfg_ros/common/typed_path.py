"""`~` in the paths that users type."""

from pathlib import Path


def typed_path(written: str | Path) -> Path:
    """Expand `~`. Leave `~name` alone if there is no such user."""
    try:
        return Path(written).expanduser()
    except RuntimeError:
        return Path(written)
