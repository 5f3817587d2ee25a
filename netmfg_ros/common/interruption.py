"""Turns Ctrl-C and SIGTERM into a flag, so that work stops where it is safe to."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass
class Interruption:
    signal: int = 0
    once: bool = False
    """Whether a second signal raises KeyboardInterrupt at once."""

    def __bool__(self) -> bool:
        return self.signal != 0

    def note(self, number: int, _frame: object = None) -> None:
        if self.signal and self.once:
            raise KeyboardInterrupt(number)
        self.signal = number

    def listen(self) -> dict[int, object]:
        """Catch the signals from now on. Return the handlers that this replaced."""
        numbers = [signal.SIGINT, signal.SIGTERM]
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # respect nohup
            numbers.append(signal.SIGHUP)
        return {number: signal.signal(number, self.note) for number in numbers}


@contextlib.contextmanager
def deferred_signals(*, once: bool = False) -> Iterator[Interruption]:
    interruption = Interruption(once=once)
    on_main_thread = threading.current_thread() is threading.main_thread()
    previous = interruption.listen() if on_main_thread else {}
    try:
        yield interruption
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)  # type: ignore[arg-type]
