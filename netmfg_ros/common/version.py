"""The release. setup.py reads it from here, and a test keeps package.xml equal to it."""

VERSION = "0.3.0"
SIGNATURE = f"netmfg_ros {VERSION}"
