"""The container of saved trees and diagrams. docs/storage.md defines it."""

import hashlib
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .atomic import PathLike
from .labels import decode_labels, encode_labels

VERSION = 2  # version 1 only lacks some facts, which have defaults
_MAGIC = b"gudhi-weighted "
_TYPES = {"int32": "<i4", "int64": "<i8", "float64": "<f8"}
_DIGEST = hashlib.sha256().digest_size


class Record(NamedTuple):
    """What a file holds: facts that JSON can write, and named arrays."""

    facts: dict[str, Any]
    arrays: dict[str, NDArray[Any]]

    @property
    def labels(self) -> dict[Any, int] | None:
        return decode_labels(self.facts.get("labels"))

    @property
    def threshold(self) -> float:
        if math.isnan(threshold := float.fromhex(self.facts.get("threshold", "inf"))):
            raise ValueError("its threshold is NaN")
        return threshold

    def with_origin(self, labels: dict[Any, int] | None, threshold: float) -> "Record":
        return Record(self.facts | {"labels": encode_labels(labels), "threshold": threshold.hex()}, self.arrays)

    def array(self, name: str, dtype: type, *shape: int | None) -> NDArray[Any]:
        """An array that must have this type and shape. None allows any extent."""
        array = self.arrays[name]
        fits = array.ndim == len(shape) and all(a in (None, b) for a, b in zip(shape, array.shape, strict=True))
        if array.dtype != dtype or not fits:
            raise ValueError(f"the array {name} has the wrong type or shape")
        return array


def pack(record: Record) -> Iterator[bytes]:
    listing = [{"name": name, "type": array.dtype.name, "shape": array.shape} for name, array in record.arrays.items()]
    header = json.dumps({**record.facts, "arrays": listing}, allow_nan=False)
    digest = hashlib.sha256(head := _MAGIC + f"{VERSION}\n{header}\n".encode("ascii"))
    yield head
    for array in record.arrays.values():
        digest.update(data := array.astype(_TYPES[array.dtype.name], copy=False).tobytes())
        yield data
    yield digest.digest()


def read(path: PathLike) -> bytes:
    """The bytes of a file, if it begins as ours do."""
    with Path(path).open("rb") as stream:
        start = stream.read(len(_MAGIC))
        return start + stream.read() if start == _MAGIC else start


def unpack(data: bytes) -> Record:
    """Raises a ValueError that goes on from the file's name. No array is made that the data does not hold."""
    if not data.startswith(_MAGIC[: len(data)]):
        raise ValueError("was not written by gudhi_weighted's save()")
    version, newline, _ = data[len(_MAGIC) : len(_MAGIC) + 16].partition(b"\n")
    if newline and version.isdigit() and int(version) > VERSION:
        raise ValueError(
            f"has the newer format version {int(version)}; upgrade gudhi-weighted, which reads up to {VERSION}"
        )
    body = memoryview(data)[:-_DIGEST]
    if hashlib.sha256(body).digest() != data[-_DIGEST:] or version not in (b"1", b"2"):
        raise ValueError("is truncated or damaged: its checksum is wrong")
    try:
        start = len(_MAGIC) + len(version) + 1
        offset = data.index(b"\n", start) + 1
        facts, arrays = json.loads(data[start:offset]), {}
        for entry in facts.pop("arrays"):
            dtype, shape = np.dtype(_TYPES[entry["type"]]), entry["shape"]
            if not all(type(extent) is int and extent >= 0 for extent in shape):
                raise ValueError(f"{shape} is not a shape")
            end = offset + math.prod(shape) * dtype.itemsize
            arrays[entry["name"]] = np.frombuffer(body[offset:end], dtype).reshape(shape).astype(entry["type"])
            offset = end
        if offset != len(body):
            raise ValueError("its arrays do not fill it")
    except MALFORMED as error:
        raise ValueError(f"is damaged: {error}") from None
    return Record(facts, arrays)


MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
