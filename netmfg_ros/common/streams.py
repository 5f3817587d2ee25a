"""Standard streams that may be closed, full, or piped to a reader that leaves."""

import io
import os
import sys
from typing import Any


class _Lossy(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data) or len(data)
        except OSError:
            return len(data)


def steady_streams(*, output_matters: bool = False) -> None:
    """Let printing never end a run. If the `output_matters`, losing it is still an error."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:  # or the next file opened would get the number, and ROS would log into it
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    for number, name in ((1, "stdout"), (2, "stderr")):
        if (stream := getattr(sys, name)) is not getattr(sys, f"__{name}__"):
            continue
        kind = io.FileIO if output_matters and number == 1 else _Lossy
        file = io.BufferedWriter(kind(number, "w", closefd=False))
        encoding = stream.encoding if stream else "utf-8"
        setattr(
            sys, name, io.TextIOWrapper(file, encoding, "backslashreplace", line_buffering=True)
        )
