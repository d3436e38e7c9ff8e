"""Bars in formats that other programs read."""

from collections.abc import Iterable

from .atomic import PathLike, write_atomically


def write_pers(path: PathLike, persistence: Iterable[tuple[int, tuple[float, float]]]) -> None:
    """GUDHI's `.pers` format, at full precision."""
    write_atomically(path, (f"{k} {birth!r} {death!r}\n".encode() for k, (birth, death) in persistence))
