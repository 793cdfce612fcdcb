"""A small process that ends the workers when their parent cannot.

A worker inside a native call runs no Python, so it cannot notice that its parent was killed. This script can: it
reads lines from a pipe that only the parent holds, and the system closes that pipe however the parent ends.

    4711 125.0      end process 4711 in 125 seconds, or at the end of the input; a later line replaces this one
    4711            forget it

It imports only the standard library, and so starts in a few milliseconds.
"""

import contextlib
import os
import signal
import sys
import threading


def _end(pid: int) -> None:
    with contextlib.suppress(OSError):
        # Windows has no SIGKILL, and there SIGTERM cannot be caught.
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def _watch() -> None:
    timers: dict[int, threading.Timer] = {}
    for line in sys.stdin:
        word, *seconds = line.split()
        if earlier := timers.pop(int(word), None):
            earlier.cancel()
        if seconds:
            timers[int(word)] = threading.Timer(min(float(seconds[0]), threading.TIMEOUT_MAX / 2), _end, [int(word)])
            timers[int(word)].start()
    for pid, timer in timers.items():
        timer.cancel()
        _end(pid)


if __name__ == "__main__":
    _watch()
