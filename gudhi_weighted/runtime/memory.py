"""How much memory the process can still have, and the refusal of what will not fit."""

import sys
from contextlib import suppress
from math import log10
from pathlib import Path

import psutil

_SURELY_FITS = 2**26  # bytes; asking the system takes longer than such work
_GROUPS = Path("/sys/fs/cgroup")


class TooLarge(ValueError, MemoryError):
    """Work that was refused because it would not fit."""


def available() -> int:
    """Bytes, within the machine's memory and swap, the container's limit, and `ulimit`."""
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available]
    with suppress(OSError, RuntimeError):
        room[0] += psutil.swap_memory().free
    if sys.platform == "linux":
        import resource

        for limit, taken in [(resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)]:
            if (soft := resource.getrlimit(limit)[0]) != resource.RLIM_INFINITY:
                room.append(soft - taken)
        room += [limit - used.rss for limit in _container_limits()]
    return max(min(room), 0)


def _container_limits() -> list[int]:
    """The limits of the process's control group and of those above it, in either version of that interface."""
    groups, limits = [Path("/")], []
    with suppress(OSError):
        lines = [line.split(":", 2) for line in Path("/proc/self/cgroup").read_text().splitlines()]
        groups += [Path(path) for _, controllers, path in lines if not controllers or "memory" in controllers]
    for group in {above.relative_to("/") for own in groups for above in (own, *own.parents)}:
        for file in (_GROUPS / group / "memory.max", _GROUPS / "memory" / group / "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # "max" is no limit
                limits.append(int(file.read_text()))
    return limits


def fits(needed: int) -> bool:
    return needed <= _SURELY_FITS or needed <= available()


def require(needed: int, what: str, remedy: str) -> None:
    """Refuse to make `what`, which takes so many bytes, unless it fits."""
    if not fits(needed):
        size = f"{needed / 1e9:,.1f} GB" if needed < 10**15 else f"10^{log10(needed) - 9:.0f} GB"
        raise TooLarge(
            f"{what} would take about {size} of memory, and {available() / 1e9:,.1f} GB can be had; {remedy}"
        )


def how_many_fit(needed: int) -> int:
    """How many jobs of so many bytes may run at once."""
    return max(available() // needed, 1) if needed > _SURELY_FITS else sys.maxsize


def count_text(count: int, estimated: bool) -> str:
    if count >= (10**12 if estimated else 10**18):
        return f"about 10^{log10(count):.0f}"
    return f"about {round(count, 2 - len(str(count))):,}" if estimated else f"{count:,}"
