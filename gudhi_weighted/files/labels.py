"""Labels as JSON, with their types. docs/storage.md defines this."""

from typing import Any


def encode_labels(labels: dict[Any, int] | None) -> list[Any] | None:
    return None if labels is None else [[_encode(label), prime] for label, prime in labels.items()]


def decode_labels(encoded: list[Any] | None) -> dict[Any, int] | None:
    if encoded is not None and not all(type(prime) is int and prime > 1 for _, prime in encoded):
        raise ValueError("a label has no prime")
    return None if encoded is None else {_decode(*label): prime for label, prime in encoded}


def _encode(label: Any) -> list[Any]:
    if isinstance(label, str):
        return ["text", str.__str__(label)]
    if isinstance(label, bool):
        return ["truth", label]
    if isinstance(label, int):
        return ["integer", hex(label)]
    if isinstance(label, float | bytes):
        return ["real" if isinstance(label, float) else "bytes", label.hex()]
    if isinstance(label, tuple):
        return ["tuple", [_encode(part.item() if hasattr(part, "item") else part) for part in label]]
    raise TypeError(
        f"the label {label!r} is a {type(label).__name__}, and a file holds text, numbers, bytes and tuples of them; "
        "turn the labels into text, or use pickle"
    )


def _decode(kind: str, value: Any) -> Any:
    if kind == "tuple":
        return tuple(_decode(*part) for part in value)
    readers = {"text": str, "truth": bool, "integer": lambda text: int(text, 16)}
    return (readers | {"real": float.fromhex, "bytes": bytes.fromhex})[kind](value)  # type: ignore[operator]
