"""The container of saved trees and diagrams. docs/storage.md defines it."""

import hashlib
import json
import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import type_name
from .atomic import PathLike

VERSION = 2  # version 1 only lacks some facts, which have defaults
_MAGIC = b"gudhi-weighted "
_TYPES = {"int32": "<i4", "int64": "<i8", "float64": "<f8"}
_KNOWN_VERSIONS = (b"1", b"2")
_VERSION_BYTES = 16  # at most, with the newline
_DIGEST_BYTES = hashlib.sha256().digest_size

# What reading facts of the wrong form can raise.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
_DECODERS: dict[str, Callable[[Any], Any]] = {
    "text": str,
    "truth": bool,
    "integer": partial(int, base=16),
    "real": float.fromhex,
    "bytes": bytes.fromhex,
}


class Record(NamedTuple):
    """What a file holds: facts that JSON can write, and named arrays."""

    facts: dict[str, Any]
    arrays: dict[str, NDArray[Any]]

    @property
    def labels(self) -> dict[Any, int] | None:
        return _decode_labels(self.facts.get("labels"))

    @property
    def threshold(self) -> float:
        threshold = float.fromhex(self.facts.get("threshold", "inf"))
        if math.isnan(threshold):
            raise ValueError("its threshold is NaN")
        return threshold

    def with_origin(self, labels: dict[Any, int] | None, threshold: float) -> "Record":
        origin = {"labels": _encode_labels(labels), "threshold": threshold.hex()}
        return Record(self.facts | origin, self.arrays)

    def array(self, name: str, dtype: type, *shape: int | None) -> NDArray[Any]:
        """An array that must have this type and shape. None allows any extent."""
        array = self.arrays[name]
        extents_fit = all(wanted in (None, extent) for wanted, extent in zip(shape, array.shape, strict=False))
        if array.dtype != dtype or array.ndim != len(shape) or not extents_fit:
            raise ValueError(f"the array {name} has the wrong type or shape")
        return array


def pack(record: Record) -> Iterator[bytes]:
    listing = [{"name": name, "type": array.dtype.name, "shape": array.shape} for name, array in record.arrays.items()]
    header = json.dumps({**record.facts, "arrays": listing}, allow_nan=False)
    head = _MAGIC + f"{VERSION}\n{header}\n".encode("ascii")
    digest = hashlib.sha256(head)
    yield head
    for array in record.arrays.values():
        data = array.astype(_TYPES[array.dtype.name], copy=False).tobytes()
        digest.update(data)
        yield data
    yield digest.digest()


def read(path: PathLike) -> bytes:
    """The bytes of a file, if it begins as ours do."""
    with Path(path).open("rb") as stream:
        start = stream.read(len(_MAGIC))
        if start != _MAGIC:  # enough for `unpack` to refuse it
            return start
        return start + stream.read()


def unpack(data: bytes) -> Record:
    """Raises a ValueError that goes on from the file's name. No array is made that the data does not hold."""
    version = _version(data)
    body = memoryview(data)[:-_DIGEST_BYTES]
    if hashlib.sha256(body).digest() != data[-_DIGEST_BYTES:] or version not in _KNOWN_VERSIONS:
        raise ValueError("is truncated or damaged: its checksum is wrong")
    try:
        header_start = len(_MAGIC) + len(version) + 1
        header_end = data.index(b"\n", header_start) + 1
        facts = json.loads(data[header_start:header_end])
        arrays = _arrays(facts.pop("arrays"), body, header_end)
    except MALFORMED as error:
        raise ValueError(f"is damaged: {error}") from None
    return Record(facts, arrays)


def _version(data: bytes) -> bytes:
    """The rest of the first line, unless the file is another program's or a later release's."""
    if not data.startswith(_MAGIC[: len(data)]):  # a file may be cut off even within these words
        raise ValueError("was not written by gudhi_weighted's save()")
    version, newline, _ = data[len(_MAGIC) : len(_MAGIC) + _VERSION_BYTES].partition(b"\n")
    if newline and version.isdigit() and int(version) > VERSION:
        raise ValueError(
            f"has the newer format version {int(version)}; upgrade gudhi-weighted, which reads up to {VERSION}"
        )
    return version


def _arrays(listing: list[dict[str, Any]], body: memoryview, start: int) -> dict[str, NDArray[Any]]:
    """The listed arrays, which must fill the body from `start` on."""
    arrays = {}
    for entry in listing:
        stored_type = np.dtype(_TYPES[entry["type"]])
        shape = entry["shape"]
        if not all(type(extent) is int and extent >= 0 for extent in shape):
            raise ValueError(f"{shape} is not a shape")
        end = start + math.prod(shape) * stored_type.itemsize
        stored = np.frombuffer(body[start:end], stored_type).reshape(shape)
        arrays[entry["name"]] = stored.astype(entry["type"])  # a copy, in this machine's byte order
        start = end
    if start != len(body):
        raise ValueError("its arrays do not fill it")
    return arrays


def _encode_labels(labels: dict[Any, int] | None) -> list[Any] | None:
    if labels is None:
        return None
    return [[_encode(label), prime] for label, prime in labels.items()]


def _decode_labels(encoded: list[Any] | None) -> dict[Any, int] | None:
    if encoded is None:
        return None
    if not all(type(prime) is int and prime > 1 for _, prime in encoded):
        raise ValueError("a label has no prime")
    return {_decode(*label): prime for label, prime in encoded}


def _encode(label: Any) -> list[Any]:
    if isinstance(label, str):
        return ["text", str.__str__(label)]  # its characters, whatever a subclass would print
    if isinstance(label, bool):
        return ["truth", label]
    if isinstance(label, int):
        return ["integer", hex(label)]
    if isinstance(label, float):
        return ["real", label.hex()]
    if isinstance(label, bytes):
        return ["bytes", label.hex()]
    if isinstance(label, tuple):
        parts = [part.item() if hasattr(part, "item") else part for part in label]  # without NumPy's scalars
        return ["tuple", [_encode(part) for part in parts]]
    raise TypeError(
        f"the label {label!r} is a {type_name(label)}, and a file holds text, numbers, bytes and tuples of them; "
        "turn the labels into text, or use pickle"
    )


def _decode(kind: str, value: Any) -> Any:
    if kind == "tuple":
        return tuple(_decode(*part) for part in value)
    return _DECODERS[kind](value)
