"""Watches a run from outside: its processes, and the records in its checkpoint."""
import os
import time
from contextlib import suppress
from pathlib import Path

PAGE = 4096


def wait_for(condition, timeout=120, pause=0.001):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s in vain")
        time.sleep(pause)
    return value


def size(path):
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


def checkpoint_of(result):
    return result.with_name(result.name + ".checkpoint")


def records(result):
    """The offsets of the checkpoint's records, for up to 255 unknowns and 240 solves.

    The header and each record then take a page, and a record starts with its checksum.
    """
    try:
        with open(checkpoint_of(result), "rb", buffering=0) as file:
            offsets = range(PAGE, os.fstat(file.fileno()).st_size, PAGE)
            return [offset for offset in offsets if any(os.pread(file.fileno(), 8, offset))]
    except FileNotFoundError:
        return []


def descendants(pid):
    children = []
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            children += map(int, listing.read_text().split())
    return children + [below for child in children for below in descendants(child)]


def ranks_under(pid):
    """The cqwave processes that `pid` is or started, in the order of their ranks."""
    found = {}
    for process in [pid, *descendants(pid)]:
        with suppress(OSError):
            if Path(f"/proc/{process}/comm").read_text() == "cqwave\n":
                entries = Path(f"/proc/{process}/environ").read_bytes().split(b"\0")
                found[process] = [entry for entry in entries if entry.startswith(b"PMIX_RANK=")]
    return sorted(found, key=found.get)


def send(pids, signal_number):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal_number)


def state(pid):
    """The kernel's letter: T is stopped, and Z has ended."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "Z"


def is_pending(pid, signal_number):
    """Whether a frozen process has been sent the signal."""
    mask = Path(f"/proc/{pid}/status").read_text().partition("ShdPnd:")[2].split()[0]
    return bool(int(mask, 16) >> (signal_number - 1) & 1)
