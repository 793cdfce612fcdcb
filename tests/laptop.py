"""Real processes to watch and to kill, and other systems as far as Linux can imitate them."""

import contextlib
import os
import signal
import subprocess
import time

import psutil

# Windows refuses a stack of 256 MiB, and has no fork and no process groups.
WINDOWS = """
import multiprocessing, os, threading

def stack_size(size=0, honest=threading.stack_size):
    if size >= 256 << 20:
        raise ValueError(f"size not valid: {size} bytes")
    return honest(size)

threading.stack_size = stack_size
multiprocessing.get_all_start_methods = lambda: ["spawn"]
del os.fork, os.killpg, os.setpgid
"""


def system(name, folder):
    """The environment in which every new Python takes itself to be on that system."""
    if name == "linux":
        return os.environ
    (folder / "site").mkdir()
    (folder / "site" / "sitecustomize.py").write_text(WINDOWS)
    paths = [str(folder / "site"), *filter(None, [os.environ.get("PYTHONPATH")])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def wait_for(condition, seconds=120):
    for _ in range(20 * seconds):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def kill(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


@contextlib.contextmanager
def started(words, **options):
    """A process that leads a group, as under a shell. Whatever is left of that group is ended afterwards."""
    piped = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen(
        words,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        **piped | options,
    ) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
