"""One bar."""

from typing import Any, NamedTuple

from ..errors import brief, printable
from ..pickling import recorded


class Bar(NamedTuple):
    """The interval [birth, death) in one dimension. Its `order` is 0 if it is free, and a non-unit if it is torsion.

    >>> from gudhi_weighted.examples import filtration_l
    >>> filtration_l().diagram().bars[0]
    Bar(dimension=1, birth=3.0, death=inf, order=2)
    """

    dimension: int
    birth: float
    death: float
    order: Any = 0

    def __repr__(self) -> str:
        order = printable(brief(self.order))
        return f"Bar(dimension={self.dimension}, birth={self.birth}, death={self.death}, order={order})"


@recorded("BarOfSubset", "dimension birth death order")
class BarOfSubset(Bar):
    """One of a six-pack that depends on the subset. A bar of the whole complex with the same ends is another."""

    __slots__ = ()


def kind_of(bar: Bar) -> str:
    """For a table. Only there can the order be 1: for a bar that a label has, and its prime has not."""
    if bar.order == 1:
        return "label"
    return "free" if bar.order == 0 else "torsion"


def is_component(bar: Bar) -> bool:
    """Whether it is a free bar in dimension 0."""
    return bar.dimension == 0 and not bar.order
