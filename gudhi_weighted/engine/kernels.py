"""The cycles that only some special cells fill: a label's torsion bars. See "Torsion bars" in docs/algorithm.md."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32
from .bases import Basis, Decomposition, counts_up_to, values_of
from .cells import Cells, Mask, SparseFaces, indices, positions
from .chains import Chains
from .free import FreeReduction
from .shortening import boundaries_of_cores, short_cycles, slid, with_pieces


class KernelBars(NamedTuple):
    births: Int32  # (k + 1)-cells
    deaths: Int32  # (k + 1)-cells, or −1
    cycles: Chains  # on the other k-cells
    fillings: Chains  # in the whole complex, by the births. Only their special cells are sure to be listed


def kernel_bars(
    whole: Decomposition, is_special: list[Mask], is_wanted: Callable[[Floats, Floats], Mask], are_holes: bool
) -> KernelBars:
    """Those with a length that are wanted by their ends. `is_special` has the dimensions k and k + 1.

    If they `are_holes` in a triangulation of the other points, each cycle is the rim of its hole.
    """
    cells, k = whole.cells, whole.k
    star = indices(is_special[1])
    others = indices(~is_special[1])
    basis, killers = _basis_of_star(whole, indices(is_special[0]), star)
    bars = indices(basis.has_length & is_wanted(basis.birth_values, basis.death_values))
    births = star[basis.births[bars]]
    deaths = np.append(killers, np.int32(-1))[basis.deaths[bars]]
    fillings, _ = short_cycles(basis, bars)
    fillings = fillings._replace(cells=star[fillings.cells])
    cycles = whole.boundary_of(fillings)

    limits = counts_up_to(cells, k, basis.birth_values[bars])
    if are_holes:
        dying = indices(deaths >= 0)
        holes, _ = whole.filled(cycles.take(dying), others)
        cycles = cycles.replaced(dying, boundaries_of_cores(whole, holes, limits[dying]))
    if k == 1 or (k > 1 and not are_holes and whole.free.dual(k) is None):
        cycles = slid(whole, cycles, counts_up_to(cells, k + 1, basis.birth_values[bars]), limits, ~is_special[1])

    lost_more = []  # the bars that lost a piece which needed special cells too

    def is_kept(pieces: Chains, owners: Int32) -> Mask:
        ends = [
            whole.filled(pieces, among)[0].latest for among in (np.arange(len(is_special[1]), dtype=np.int32), others)
        ]
        own_ends = [births[owners], deaths[owners]]
        values, own_values = ([*map(partial(values_of, cells, k + 1), pair)] for pair in (ends, own_ends))
        as_cells, own_as_cells = ([end.view(np.uint32) for end in pair] for pair in (ends, own_ends))  # −1 is the last
        is_earlier = (ends[0] >= 0) & (_precedes(values, own_values) | _precedes(as_cells, own_as_cells))
        lost_more.append(owners[is_earlier & (values[1] > own_values[0])])
        return ~is_earlier

    cycles = with_pieces(whole, cycles, is_kept)
    if lost_more and len(changed := np.unique(lost_more[0])):
        anew, _ = whole.filled(cycles.take(changed), np.arange(len(is_special[1]), dtype=np.int32))
        fillings = fillings.replaced(changed, anew)
    return KernelBars(births, deaths, cycles, fillings)


def _precedes(first: list[NDArray[Any]], second: list[NDArray[Any]]) -> Mask:
    """Whether one bar is born and dies no later than another, and is not the same."""
    (birth, death), (other_birth, other_death) = first, second
    return np.asarray((birth <= other_birth) & (death <= other_death) & ((birth < other_birth) | (death < other_death)))


def _basis_of_star(whole: Decomposition, lower: Int32, upper: Int32) -> tuple[Basis, Int32]:
    """The special cells, with a further cell that fills each cycle of the whole; and the latest cell of each cycle.

    Their dimensions are counted so that `upper` has the dimension 2.
    """
    cells, k = whole.cells, whole.k
    cycles = whole.cycles_above(np.inf)
    cycles = cycles.take(np.argsort(cycles.latest))
    killers = cycles.latest

    def on(chains: Chains, faces: Int32, dimension: int) -> SparseFaces:
        entries = SparseFaces(
            chains.owners, positions(faces, cells.count(dimension))[chains.cells], chains.coefficients
        )
        return entries.take(entries.faces >= 0)

    values = [values_of(cells, dimension, own) for dimension, own in [(k, lower), (k + 1, upper), (k + 1, killers)]]
    faces = [on(whole.boundaries(k + 1).take(upper), lower, k), on(cycles, upper, k + 1)]
    star = Cells(
        [np.full(1, -np.inf), *values], [np.zeros((1, 1), np.int32), np.full((len(lower), 2), -1, np.int32), *faces]
    )
    return Basis(FreeReduction(star, whole.free.modulus), 2, whole.workers), killers
