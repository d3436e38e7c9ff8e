"""The cycles that only some special cells fill: a label's torsion bars. See "Torsion bars" in docs/algorithm.md."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32
from .bases import Basis, Decomposition, counts_up_to, values_of
from .cells import Cells, Mask, SparseFaces, indices, positions
from .chains import Chains, product
from .free import FreeReduction
from .graphs import Graph, components_at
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
    star, others = indices(is_special[1]), indices(~is_special[1])
    basis, killers = _basis_of_star(whole, indices(is_special[0]), star)
    bars = indices(basis.has_length & is_wanted(basis.birth_values, basis.death_values))
    births = star[basis.births[bars]]
    deaths = np.append(killers, np.int32(-1))[basis.deaths[bars]]
    fillings, _ = short_cycles(basis, bars)
    fillings = fillings._replace(cells=star[fillings.cells])
    cycles = whole.boundary_of(fillings)

    limits, ends = (counts_up_to(cells, dimension, basis.birth_values[bars]) for dimension in (k, k + 1))
    if k == 0:
        return KernelBars(births, deaths, _one_for_each_component(whole, cycles, others, ends), fillings)
    if are_holes:
        dying = indices(deaths >= 0)
        holes, _ = whole.filled(cycles.take(dying), others)
        cycles = cycles.replaced(dying, boundaries_of_cores(whole, holes, limits[dying]))
    if k == 1 or not (are_holes or whole.free.dual(k)):  # a surface is to line its void
        cycles = slid(whole, cycles, ends, limits, ~is_special[1])
    return _without_earlier_pieces(whole, KernelBars(births, deaths, cycles, fillings), others)


def _one_for_each_component(whole: Decomposition, cycles: Chains, others: Int32, ends: Int32) -> Chains:
    """The 0-cycles, with each point moved to the first of them that the other edges before its end join it to."""
    cells, owners = whole.cells, cycles.owners
    times = others.searchsorted(ends).astype(np.int32)[owners]
    roots = components_at(Graph(cells.table(1), cells.count(0)), others, cycles.cells, times)
    _, firsts, groups = np.unique(owners.astype(np.int64) << 32 | roots, return_index=True, return_inverse=True)
    count = cells.count(0)
    same = Chains(np.arange(count + 1), np.arange(count, dtype=np.int32), np.ones(count, np.int64))
    return product(cycles._replace(cells=cycles.cells[firsts[groups]]), same, count, whole.free.modulus, whole.workers)


def _without_earlier_pieces(whole: Decomposition, bars: KernelBars, others: Int32) -> KernelBars:
    """A piece is a cycle of earlier bars if it bounds no later than the bar, in the whole and among the others."""
    everything = np.arange(whole.cells.count(whole.k + 1), dtype=np.int32)
    values = partial(values_of, whole.cells, whole.k + 1)
    needs_new_filling = np.zeros(len(bars.births), bool)

    def is_kept(pieces: Chains, owners: Int32) -> Mask:
        birth, death = (whole.filled(pieces, among)[0].latest for among in (everything, others))
        ends = [birth, death, bars.births[owners], bars.deaths[owners]]
        by_cells = _precedes(*(end.view(np.uint32) for end in ends))  # −1 is then the last
        is_earlier = (birth >= 0) & (by_cells | _precedes(*map(values, ends)))
        needs_new_filling[owners[is_earlier & (values(death) > values(bars.births[owners]))]] = True
        return ~is_earlier

    cycles = with_pieces(whole, bars.cycles, is_kept)
    if not needs_new_filling.any():
        return bars._replace(cycles=cycles)
    anew, _ = whole.filled(cycles.take(needs_new_filling), everything)
    return bars._replace(cycles=cycles, fillings=bars.fillings.replaced(indices(needs_new_filling), anew))


def _precedes(birth: NDArray[Any], death: NDArray[Any], other_birth: NDArray[Any], other_death: NDArray[Any]) -> Mask:
    """Whether one bar is born and dies no later than another, and is not the same."""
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
