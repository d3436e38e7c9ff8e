"""How much memory the process can still have, and the refusal of what will not fit."""

import sys
from contextlib import suppress
from math import log10
from pathlib import Path
from typing import NamedTuple

from ..phrases import Phrase
from ..pickling import recorded

_SURELY_FITS = 2**26  # bytes; asking the system takes longer than such work
_GROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")


@recorded("TooLarge", "args")
class TooLarge(ValueError, MemoryError):
    """Work that was refused because it would not fit."""


class _Interface(NamedTuple):
    """Where one version of Linux's control groups keeps its figures."""

    folder: str
    limits: tuple[str, ...]
    usage: str
    cache: tuple[str, ...]  # the lines of memory.stat that the kernel frees on demand


_INTERFACES = [
    _Interface(
        "", ("memory.max", "memory.high"), "memory.current", ("active_file", "inactive_file", "slab_reclaimable")
    ),
    _Interface(
        "memory", ("memory.limit_in_bytes",), "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")
    ),
]


def available() -> int:
    """Bytes, within the machine's memory and swap, what the container has left, and `ulimit`."""
    import psutil  # which a small job never needs

    room = psutil.virtual_memory().available
    with suppress(OSError, RuntimeError):
        room += psutil.swap_memory().free
    if sys.platform == "linux":
        room = min([room, *_left_by_ulimit(), *_left_in_containers()])
    return max(room, 0)


def _left_by_ulimit() -> list[int]:
    import resource

    import psutil

    used = psutil.Process().memory_info()
    left = []
    for kind, taken in [(resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)]:
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            left.append(limit - taken)
    return left


def _left_in_containers() -> list[int]:
    left = []
    for group in _control_groups():
        for interface in _INTERFACES:
            folder = _GROUPS / interface.folder / group
            for name in interface.limits:  # above `memory.high` the kernel slows a process to a crawl
                with suppress(OSError, ValueError):  # "max" is no limit
                    limit = int((folder / name).read_text())
                    left.append(limit - _held_in(folder, interface))
    return left


def _control_groups() -> set[Path]:
    """The process's own, and those above them, whose limits bind it too."""
    own = [Path("/")]
    with suppress(OSError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "memory" in controllers:
                own.append(Path(path))
    return {above.relative_to("/") for group in own for above in (group, *group.parents)}


def _held_in(folder: Path, interface: _Interface) -> int:
    """What all processes of a group hold and cannot give back."""
    try:
        held = int((folder / interface.usage).read_text())
    except (OSError, ValueError):
        import psutil

        return int(psutil.Process().memory_info().rss)
    with suppress(OSError, ValueError):
        for line in (folder / "memory.stat").read_text().splitlines():
            name, size = line.split()
            if name in interface.cache:
                held -= int(size)
    return max(held, 0)


def fits(needed: int) -> bool:
    return needed <= _SURELY_FITS or needed <= available()


def require(needed: int, what: str, remedy: str) -> None:
    """Refuse to make `what`, which takes so many bytes, unless it fits."""
    if not fits(needed):
        template = "{} would take about {} of memory, and {} can be had; {}"
        raise TooLarge(Phrase(template, what, _size_text(needed), _size_text(available()), remedy))


def _size_text(size: int) -> str:
    if size >= 10**15:
        return f"10^{log10(size) - 9:.0f} GB"
    return f"{size / 1e9:,.1f} GB"


def how_many_fit(needed: int) -> int:
    """How many jobs of so many bytes may run at once."""
    if needed <= _SURELY_FITS:
        return sys.maxsize
    return max(available() // needed, 1)


def count_text(count: int, estimated: bool) -> str:
    longest_in_full = 10**12 if estimated else 10**18
    if count >= longest_in_full:
        return f"about 10^{log10(count):.0f}"
    if estimated:
        two_digits = round(count, 2 - len(str(count)))
        return f"about {two_digits:,}"
    return f"{count:,}"
