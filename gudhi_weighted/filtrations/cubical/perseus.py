"""Perseus files, as GUDHI reads them: the dimension, the size along each axis, and then the top cells' values."""

from math import prod
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...errors import counted, quoted
from ...files.atomic import PathLike


def read_perseus(path: PathLike) -> tuple[NDArray[np.float64], list[int]]:
    """The values in Fortran's order, and the sizes, which are negative along periodic axes.

    GUDHI's own reader can crash on a faulty file. As there, −1 is a value like any other.
    """
    words = _words(path)
    dimension = _integer(words, 0, path)
    if dimension < 1:
        raise ValueError(f"{path} is no Perseus file: it must begin with the number of axes, not with {dimension}")
    sizes = [_integer(words, 1 + axis, path) for axis in range(dimension)]
    words = words[1 + dimension :]
    count = abs(prod(sizes))
    if len(words) != count or not count:
        raise ValueError(
            f"{path} has the sizes {sizes} and {counted(len(words), 'value')}; it needs one for each pixel"
        )
    try:
        return np.fromiter(map(float, words), np.float64, count), sizes
    except ValueError as error:
        raise ValueError(f"{path} has a value that is no number: {error}") from None


def _words(path: PathLike) -> list[str]:
    """Without comments."""
    content = Path(path).read_bytes()
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = content.decode(encoding, errors="replace")
    if "#" in text:
        text = " ".join(line.partition("#")[0] for line in text.splitlines())
    return text.split()


def _integer(words: list[str], place: int, path: PathLike) -> int:
    if place >= len(words):
        raise ValueError(f"{path} is no Perseus file: it ends before the number of axes and the size along each")
    try:
        return int(words[place])
    except ValueError:
        start = f"it must begin with the number of axes and their sizes, not {quoted(words[place])}"
        raise ValueError(f"{path} is no Perseus file: {start}") from None
