"""How much memory and how many threads the solver may use."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path

from ..errors import InputError, quoted

_SIZE = re.compile(r"\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(i?b)?|b)?\s*", re.IGNORECASE)

# The limit, the usage, and the part of the usage that is only cache, for cgroup versions 2 and 1.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def parse_size(size: object) -> int:
    """Bytes, from a number or from text such as '16MiB', '2G' (both binary) or '500MB'."""
    if isinstance(size, str) and (found := _SIZE.fullmatch(size)):
        amount, prefix, unit = found.groups()
        power = "kmgt".index(prefix.lower()) + 1 if prefix else 0
        size = float(amount) * (1000 if unit in ("b", "B") else 1024) ** power
    if not isinstance(size, Real) or not float(size) >= 1:
        raise InputError(f"a memory limit is a size such as 512MiB or 2GB, not {quoted(size)}")
    return int(min(float(size), 2**62))


def check_seconds(time_limit: object) -> float:
    if time_limit is None:
        return math.inf
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(f"a time limit is a number of seconds, not {quoted(time_limit)}")
    return float(time_limit)


def thread_count(threads: object = None) -> int:
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if not isinstance(threads, Integral) or int(threads) < 1:
        raise InputError(f"threads must be a whole number from 1 up, not {quoted(threads)}")
    return min(int(threads), 1024)


def table_memory(limit: int | str | None, candidates: int = 0) -> int:
    """Bytes for the solver's tables: the user's limit, but never more than is safe."""
    wanted = 2**62 if limit is None else parse_size(limit)
    if 0 < candidates <= 17:  # needs a few megabytes, and less time than a look at the machine
        return min(wanted, 2**30)
    copies_of_the_matrix = 32 * candidates**2
    return min(wanted, max(free_memory() * 3 // 4 - copies_of_the_matrix, 2**20))


def free_memory(root: Path = Path("/")) -> int:
    """What the machine has free, or what this process's cgroups have, whichever is less."""
    try:
        machine = _field(root / "proc/meminfo", "MemAvailable:") * 1024
    except (OSError, ValueError):
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    return max(min([machine, *_cgroup_room(root)]), 0)


def _field(path: Path, name: str) -> int:
    words = path.read_text().split()
    return int(words[words.index(name) + 1])


def _cgroup_room(root: Path) -> Iterator[int]:
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        for controller in _CGROUP_FILES.keys() & controllers.split(","):
            limit, usage, cache = _CGROUP_FILES[controller]
            group = Path(path.lstrip("/"))
            for level in (group, *group.parents):
                folder = root / "sys/fs/cgroup" / controller / level
                with suppress(OSError, ValueError):  # no such level, or no limit on it
                    room = int((folder / limit).read_text()) - int((folder / usage).read_text())
                    with suppress(OSError, ValueError):
                        room += _field(folder / "memory.stat", cache)
                    yield room
