"""The release. setup.py reads it from here, and a test keeps package.xml equal to it."""

VERSION = "0.2.0"
SIGNATURE = f"netmfg_ros {VERSION}"
