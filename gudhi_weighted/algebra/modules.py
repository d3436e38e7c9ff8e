"""Finitely generated modules over a principal ideal domain."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import sympy

from ..arguments import as_integer
from ..errors import brief, printable
from ..pickling import recorded
from .domains import ring_of
from .ring import Element, Ring
from .smith import Smith

_REPEATS_SHOWN = 3  # more equal summands are written as a power


@recorded("Module", "rank torsion _ring")
@dataclass(frozen=True, init=False, repr=False)
class Module:
    """A module up to isomorphism: its `rank`, and its invariant factors `torsion`, each dividing the next.

    The orders of any cyclic summands may be given as `torsion`.

    >>> module = Module(2, [2, 2, 3])
    >>> module
    Z^2 ⊕ Z/2 ⊕ Z/6
    >>> module.rank, module.torsion, module.ring
    (2, (2, 6), ZZ)
    """

    rank: int
    torsion: tuple[Any, ...]
    _ring: Ring

    def __init__(self, rank: int = 0, torsion: Iterable[Any] = (), ring: Any = None) -> None:
        scalars = ring_of(ring)
        scalars.require_principal()
        orders = [scalars.normal(scalars.convert(order, "an order")) for order in torsion]
        non_zero = [order for order in orders if order]
        free_summands = len(orders) - len(non_zero)
        self._set(scalars, as_integer(rank, "rank", 0) + free_summands, non_zero)

    def _set(self, ring: Ring, rank: int, orders: list[Element]) -> None:
        if not all(ring.divides(a, b) for a, b in pairwise(orders)):
            orders = Smith(ring, [{i: order} for i, order in enumerate(orders)]).diagonal
        exported = {order: ring.export(order) for order in set(orders) if not ring.is_unit(order)}
        torsion = tuple(exported[order] for order in orders if order in exported)
        vars(self).update(rank=rank, torsion=torsion, _ring=ring)  # the class is frozen

    @property
    def ring(self) -> Any:
        """The SymPy domain of the scalars.

        >>> Module(1, ring=sympy.QQ).ring
        QQ
        """
        return self._ring.domain

    def __repr__(self) -> str:
        symbol = self._ring.symbol

        def cyclic(order: Any) -> str:
            if isinstance(order, int):
                return f"{symbol}/{brief(order)}"
            return f"{symbol}/({order})".replace("**", "^")

        summands = self._summands(symbol, cyclic, power="{}^{}", bracketed_power="({})^{}")
        return printable(" ⊕ ".join(summands))

    def _repr_latex_(self) -> str:
        symbol = self._ring.latex

        def cyclic(order: Any) -> str:
            if not isinstance(order, int):
                return rf"{symbol}/\left({sympy.latex(order)}\right)"
            text = brief(order)
            if text.isdigit():
                return f"{symbol}/{text}"
            abridged = text.replace("^", "**")
            return rf"{symbol}/\text{{{abridged}}}"

        summands = self._summands(symbol, cyclic, power="{}^{{{}}}", bracketed_power=r"\left({}\right)^{{{}}}")
        return "$" + r" \oplus ".join(summands) + "$"

    def _summands(self, symbol: str, cyclic: Callable[[Any], str], power: str, bracketed_power: str) -> list[str]:
        """The text of each. `cyclic` writes the summand of an order, and the templates take a base and an exponent."""
        summands = []
        if self.rank == 1:
            summands.append(symbol)
        elif self.rank > 1:
            summands.append(power.format(symbol, self.rank))
        for order, equal in groupby(self.torsion):
            count = len(list(equal))
            if count <= _REPEATS_SHOWN:
                summands += [cyclic(order)] * count
            else:
                summands.append(bracketed_power.format(cyclic(order), count))
        return summands or ["0"]


def module_of(ring: Ring, rank: int, orders: list[Element]) -> Module:
    """A module from orders that are non-zero elements in normal form."""
    module = Module.__new__(Module)
    module._set(ring, rank, orders)
    return module


def module_from_primes(ring: Ring, rank: int, exponents: Mapping[Element, list[int]]) -> Module:
    """The module with a summand R/p^e for each exponent e of each prime p."""
    count = max(map(len, exponents.values()), default=0)
    factors = [ring.one] * count  # the invariant factors, from the largest
    for prime, listed in exponents.items():
        for index, exponent in enumerate(sorted(listed, reverse=True)):
            factors[index] = factors[index] * prime**exponent
    return module_of(ring, rank, [ring.normal(factor) for factor in reversed(factors)])
