"""Locations from their definitions, by ranks modulo a prime, by default a huge one. It uses none of the package.

A complex is a dict from cell to `Cell`. A space is a list of chains that span it, and a chain a dict from cell.
"""

from collections import Counter
from functools import cache
from math import inf
from typing import NamedTuple


class Cell(NamedTuple):
    dimension: int
    value: float
    faces: dict


def simplicial(values):
    """From a dict of the value of each sorted simplex."""

    def faces(simplex):
        return {simplex[:i] + simplex[i + 1 :]: (-1) ** i for i in range(len(simplex))} if len(simplex) > 1 else {}

    return {simplex: Cell(len(simplex) - 1, value, faces(simplex)) for simplex, value in values.items()}


def of_tree(tree):
    return simplicial({tuple(simplex): value for simplex, value in tree.get_simplices()})


class ByRanks:
    def __init__(self, cells, k, modulus=0):
        self.cells, self.k, self.modulus = cells, k, modulus or 2**61 - 1
        self.times = sorted({cell.value for cell in cells.values()})
        self.cycles, self.boundaries, self.window = map(cache, (self.cycles, self.boundaries, self.window))

    def _less(self, chain, factor, other):
        terms = dict(chain)
        for key, value in other.items():
            terms[key] = (terms.get(key, 0) - factor * value) % self.modulus
            if not terms[key]:
                del terms[key]
        return terms

    def relations(self, images, chains):
        """The combinations of the chains whose images add up to zero."""
        pivots, found = {}, []
        for image, chain in zip(images, chains, strict=True):
            image = self._less({}, -1, image)
            while image and (lead := max(image)) in pivots:
                other_image, other_chain, inverse = pivots[lead]
                factor = image[lead] * inverse
                image, chain = self._less(image, factor, other_image), self._less(chain, factor, other_chain)
            if image:
                pivots[lead] = image, chain, pow(image[lead], -1, self.modulus)
            else:
                found.append(chain)
        return found

    def rank(self, space):
        return len(space) - len(self.relations(space, [{}] * len(space)))

    def holds(self, space, chain):
        return self.rank([*space, chain]) == self.rank(space)

    def meet(self, first, second):
        return [chain for chain in self.relations(first + second, [{}] * len(first) + second) if chain]

    def _present(self, dimension, time, without):
        cells = self.cells.items()
        return [key for key, cell in cells if cell.dimension == dimension and cell.value <= time and key not in without]

    def cycles(self, time, without=frozenset()):
        present = self._present(self.k, time, without)
        return self.relations([self.cells[key].faces for key in present], [{key: 1} for key in present])

    def boundaries(self, time, without=frozenset()):
        """Those of all cells at the time ∞ too; None stands for later still, when every cycle has died."""
        if time is None:
            return self.cycles(inf, without)
        return [self.cells[key].faces for key in self._present(self.k + 1, time, without)]

    def before(self, time):
        return max((own for own in self.times if time is None or own < time), default=-inf)

    def window(self, birth, death, slack):
        """The last value that a bar's cycles may use; its earlier cycles; and those with all bars that equal it."""
        end = None if death == inf else death
        limit = max(min(birth + slack, self.before(end)), birth)
        earlier = self.meet(self.cycles(limit), self.boundaries(self.before(end)))
        earlier += self.meet(self.cycles(self.before(birth)), self.boundaries(end))
        return limit, earlier, earlier + self.meet(self.cycles(birth), self.boundaries(end))

    def bars(self):
        """Only the values at which the cycles or the boundaries grow are tried."""
        births = [t for t in self.times if len(self.cycles(t)) > len(self.cycles(self.before(t)))]
        deaths = [t for t in self.times if self.rank(self.boundaries(t)) > self.rank(self.boundaries(self.before(t)))]
        counts = Counter()
        for birth, death in [(birth, death) for birth in births for death in [*deaths, inf] if birth < death]:
            _, earlier, with_equal = self.window(birth, death, 0)
            counts[birth, death] = self.rank(with_equal) - self.rank(earlier)
        return +counts

    def needing(self, birth, death, slack, having):
        """How many of the bars with these ends need the cells `having` to form, and how many to be filled."""
        limit, earlier, with_equal = self.window(birth, death, slack)
        filled = self.boundaries(death, having) if death < inf else with_equal
        spaces = [self.meet(with_equal, own) for own in (self.cycles(limit, having), filled)]
        return tuple(self.rank(with_equal) - self.rank(earlier + space) for space in spaces)

    def shortest_loop(self, birth, death, slack):
        """For a bar that has no equal, the length of its shortest simple loop, by trying all."""
        import networkx

        limit, earlier, with_own = self.window(birth, death, slack)
        loops = networkx.simple_cycles(networkx.Graph(self._present(1, limit, ())))
        for loop in sorted(loops, key=len):
            steps = zip(loop, [*loop[1:], loop[0]], strict=True)
            chain = {tuple(sorted(step)): 1 if step[0] < step[1] else -1 for step in steps}
            if self.holds(with_own, chain) and not self.holds(earlier, chain):
                return len(loop)
        return inf

    def pieces(self, chain):
        """What hangs together through shared faces."""
        pieces = []
        for key, coefficient in chain.items():
            faces = self.cells[key].faces.keys()
            met = [piece for piece in pieces if any(faces & self.cells[other].faces.keys() for other in piece)]
            pieces = [piece for piece in pieces if piece not in met]
            pieces.append({other: own for piece in met for other, own in piece.items()} | {key: coefficient})
        return pieces


def without(chain, piece):
    return {key: coefficient for key, coefficient in chain.items() if key not in piece}


def by_ends(found):
    groups = {}
    for location in found:
        groups.setdefault((location.birth, location.death), []).append(location)
    return groups


def assert_follow_the_definition(found, ranks, slack, of_points, of_labels):
    """`of_points` and `of_labels` have the cells that have each."""
    groups = by_ends(found)
    assert {ends: len(group) for ends, group in groups.items()} == ranks.bars()
    for (birth, death), group in groups.items():
        limit, earlier, with_equal = ranks.window(birth, death, slack)
        cycles = [location.cycle for location in group]
        assert ranks.rank(earlier + cycles) == ranks.rank(earlier) + len(group)
        for location in group:
            assert ranks.holds(with_equal, location.cycle)
            assert ranks.cells[location.birth_cell][:2] == (ranks.k, birth)
            assert location.death_cell is None if death == inf else ranks.cells[location.death_cell].value == death
            assert max(ranks.cells[key].value for key in location.cycle) <= limit
            assert set(location.needs_to_form) <= set(location.points)
        for piece in ranks.pieces(cycles[0]) if len(group) == 1 and ranks.k else []:
            rest = without(cycles[0], piece)
            assert not ranks.holds(with_equal, rest) or ranks.holds(earlier, rest)
        for kind, sets in [("needs", of_points), ("labels", of_labels)]:
            for member, having in sets.items():
                ours = [sum(member in getattr(own, f"{kind}_to_{to}") for own in group) for to in ("form", "fill")]
                assert tuple(ours) == ranks.needing(birth, death, slack, frozenset(having)), (kind, member)


def assert_values_follow_the_definition(table, ranks, slack, cell_values):
    for (birth, death), group in table.groupby(["birth", "death"]):
        for level in set(cell_values.values()):
            above = frozenset(key for key, value in cell_values.items() if value > level)
            ours = tuple(int((group[name] > level).sum()) for name in ("value_to_form", "value_to_fill"))
            assert ours == ranks.needing(birth, death, slack, above)
        assert group["value_to_form"].isin(cell_values.values()).all()
        assert group["value_to_fill"].isna().all() == (death == inf)


def assert_are_holes_among_the_others(found, ranks, special, having):
    """`special` are the label's points, and `having(points)` the cells that have some of them."""
    star = frozenset(having(special))
    for (birth, death), group in by_ends(found).items():
        end = None if death == inf else death

        def kernel(born, dead):
            return ranks.meet(
                ranks.meet(ranks.cycles(born, star), ranks.boundaries(born)), ranks.boundaries(dead, star)
            )

        earlier = kernel(birth, ranks.before(end)) + kernel(ranks.before(birth), end)
        assert ranks.rank(earlier + [own.cycle for own in group]) == ranks.rank(earlier) + len(group)
        for location in group:
            assert ranks.holds(kernel(birth, end), location.cycle)
            assert ranks.cells[location.birth_cell][:2] == (ranks.k + 1, birth)
            assert location.death_cell is None if death == inf else ranks.cells[location.death_cell].value == death
            assert set(location.inside) <= special
            assert special.isdisjoint(location.points)
            assert ranks.holds(
                ranks.boundaries(birth, frozenset(having(special - set(location.inside)))), location.cycle
            )
            assert not any(ranks.holds(earlier, piece) for piece in ranks.pieces(location.cycle) if ranks.k)
