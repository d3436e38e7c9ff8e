"""Small tables for a terminal and for a notebook, and users' names for primes."""

import html
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import brief

Labels = Mapping[Any, Any] | None


class Summary(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""

    def text(self) -> str:
        lines = [[str(cell) for cell in row] for row in ([self.header, *self.rows] if self.rows else [])]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        body = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join(filter(None, [self.title, *body, self.note]))

    def html(self) -> str:
        def row(cells: Sequence[Any], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{_escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(row(cells, "td") for cells in self.rows)
        table = f"<table><thead>{row(self.header, 'th')}</thead><tbody>{body}</tbody></table>" if body else ""
        note = f"<small>{_escape(self.note)}</small>" if self.note else ""
        return f"<div><b>{_escape(self.title)}</b>{table}{note}</div>"


def _escape(text: str) -> str:
    # A notebook would set what stands between two dollar signs as mathematics, unless each has an element of its own.
    return html.escape(text).replace("$", "<span>$</span>")


def interval_text(birth: float, death: float) -> str:
    return f"[{birth:.4g}, {death:.4g})"


def label_of(prime: Any, labels: Labels) -> str:
    """The user's labels for a prime, from `{label: prime}`."""
    if labels is not None and (not isinstance(labels, Mapping) or any(isinstance(p, str) for p in labels.values())):
        raise TypeError("labels must be a mapping from label to prime, as label_weights returns")
    return ", ".join(str(label) for label, value in (labels or {}).items() if value == prime)


def part_name(prime: Any, labels: Labels) -> str:
    if prime is None:
        return "free"
    label = label_of(prime, labels)
    return f"torsion at {brief(prime)}" + (f" ({label})" if label else "")
