"""Drawings and maps, for `shape` and `walls`. `read.py` is the way in.

A reader refuses what could mean two things. It logs how it took a file as information, which
`netmfg check` prints, and logs a warning where the author may have meant something else.
"""
