"""Labels as JSON, with their types. docs/storage.md defines this."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..errors import type_name

_DECODERS: dict[str, Callable[[Any], Any]] = {
    "text": str,
    "truth": bool,
    "integer": partial(int, base=16),
    "real": float.fromhex,
    "bytes": bytes.fromhex,
}


def encode_labels(labels: dict[Any, int] | None) -> list[Any] | None:
    if labels is None:
        return None
    return [[_encode(label), prime] for label, prime in labels.items()]


def decode_labels(encoded: list[Any] | None) -> dict[Any, int] | None:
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
