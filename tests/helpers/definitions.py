"""The definitions, in dense linear algebra over a Euclidean ring. This shares nothing with the package.

A complex is a dict from sorted simplex to (filtration value, weight). A matrix is a list of columns.
"""

from collections import Counter
from functools import cache
from itertools import combinations
from math import inf, prod

import sympy


class Definitions:
    def __init__(self, simplices, domain=sympy.ZZ, modulo=None):
        """With `modulo`, the weighted integer boundary is reduced modulo that prime."""
        self.domain = sympy.GF(modulo) if modulo else domain
        self.element = int if self.domain == sympy.ZZ else self.domain.convert
        weigh = int if domain == sympy.ZZ else domain.convert
        self.weights = {simplex: weigh(weight) for simplex, (_, weight) in simplices.items() if weigh(weight)}
        self.values = {simplex: simplices[simplex][0] for simplex in self.weights}
        self.times = sorted(set(self.values.values()))
        self.zero, self.one = self.element(0), self.element(1)
        self._weights_in_field, self._over_field, self._over_integers = (
            domain.is_Field,
            self.domain.is_Field,
            self.domain == sympy.ZZ,
        )
        for method in ("cycles", "boundaries", "saturation", "boundary", "basis", "group", "spans"):
            setattr(self, method, cache(getattr(self, method)))

    def basis(self, k, t=inf):
        return sorted(simplex for simplex, value in self.values.items() if len(simplex) == k + 1 and value <= t)

    def boundary(self, simplex):
        column = dict.fromkeys(self.basis(len(simplex) - 2), self.zero)
        for i in range(len(simplex) if len(simplex) > 1 else 0):
            face = simplex[:i] + simplex[i + 1 :]
            a, b = self.weights[simplex], self.weights[face]
            column[face] = self.element((-1) ** i * (a / b if self._weights_in_field else a // b))
        return list(column.values())

    def boundaries(self, k, t):
        return self.echelon([self.boundary(simplex) for simplex in self.basis(k + 1, t)])[0]

    def cycles(self, k, t):
        present = self.basis(k, t)
        kernel = self.echelon([self.boundary(simplex) for simplex in present])[1]
        return [self.vector(k, dict(zip(present, cycle, strict=True))) for cycle in kernel]

    def saturation(self, k, t):
        """The chains that have a multiple in the boundaries: all that the annihilator of the boundaries annihilates."""
        vectors, size = self.boundaries(k, t), len(self.basis(k))
        for _ in range(2):
            vectors = self.echelon([[vector[i] for vector in vectors] for i in range(size)])[1]
        return vectors

    def vector(self, k, chain):
        return [self.element(chain.get(simplex, 0)) for simplex in self.basis(k)]

    def size(self, element):
        if self._over_integers:
            return abs(element)
        if self._over_field:
            return 1
        return element.degree() if self.domain.is_PolynomialRing else element.x**2 + element.y**2

    def divide(self, a, b):
        if self._over_integers:
            return (2 * a + b) // (2 * b)
        return a / b if self._over_field else divmod(a, b)[0]  # SymPy 1.13's // is wrong on monomials

    def normal(self, element):
        if self.domain.is_Field:
            return self.one
        if self.domain.is_PolynomialRing:
            return element.monic()
        return abs(element) if self.domain == sympy.ZZ else element * self.domain.canonical_unit(element)

    def least(self, columns, rows):
        """The row and the column of the first non-zero entry of least size, or None."""
        entries, unit = [], self.size(self.one)
        for i in rows:
            entries += [(self.size(column[i]), i, j) for j, column in enumerate(columns) if column[i]]
            if entries and min(entries)[0] == unit:
                break
        return min(entries)[1:] if entries else None

    def echelon(self, columns):
        """A basis of the image and a basis of the kernel, by column operations."""
        height, width = len(columns[0]) if columns else 0, len(columns)
        left = [column + [self.one if i == j else self.zero for i in range(width)] for j, column in enumerate(columns)]
        image, rows = [], list(range(height))
        while place := self.least(left, rows):
            i, j = place
            pivot = left.pop(j)
            for column in left:
                if column[i]:
                    q = self.divide(column[i], pivot[i])
                    column[:] = [a - q * b if b else a for a, b in zip(column, pivot, strict=True)]
            if any(column[i] for column in left):
                left.append(pivot)
            else:
                image.append(pivot[:height])
                rows.remove(i)
        return image, [column[height:] for column in left]

    def rank(self, columns):
        """Over a field, by Gaussian elimination."""
        pivots = []
        for column in columns:
            for i, pivot in pivots:
                if q := column[i]:
                    column = [a - q * b if b else a for a, b in zip(column, pivot, strict=True)]
            for i in [i for i, a in enumerate(column) if a][:1]:
                pivots.append((i, [a / column[i] if a else a for a in column]))
        return len(pivots)

    def quotient(self, basis, relations):
        """The rank and the invariant factors of span(basis) / (span(basis) ∩ span(relations))."""
        if self._over_field:
            return self.rank(basis + relations) - self.rank(relations), []
        matrix = [vector[: len(basis)] for vector in self.echelon(basis + relations)[1]]
        diagonal = []
        while place := self.least(matrix, range(len(basis))):
            i, j = place
            pivot = matrix.pop(j)
            for column in (column for column in matrix if column[i]):
                q = self.divide(column[i], pivot[i])
                column[:] = [a - q * b if b else a for a, b in zip(column, pivot, strict=True)]
            if not any(column[i] for column in matrix):
                pivot = [a if row == i else a - self.divide(a, pivot[i]) * pivot[i] for row, a in enumerate(pivot)]
                if sum(map(bool, pivot)) == 1:
                    diagonal.append(pivot[i])
                    continue
            matrix.append(pivot)
        for i, j in combinations(range(len(diagonal)), 2):
            a, b = diagonal[i], diagonal[j]
            while b:
                a, b = b, a - self.divide(a, b) * b
            diagonal[i], diagonal[j] = a, self.divide(diagonal[i] * diagonal[j], a)
        return len(basis) - len(diagonal), [self.normal(d) for d in diagonal if self.normal(d) != self.one]

    def group(self, k, start, end):
        rank, factors = self.quotient(self.cycles(k, start), self.boundaries(k, end))
        return rank, tuple(map(self.export, factors))

    def order(self, k, chain, t):
        """The order of a cycle's class at t: 0 if it is infinite."""
        rank, factors = self.quotient([self.vector(k, chain)], self.boundaries(k, t))
        return 0 if rank else self.export(prod(factors, start=self.one))

    def export(self, element):
        return element if self.domain == sympy.ZZ else self.domain.to_sympy(element)

    def spans(self, k):
        """The number of free bars and the order of the torsion bar, by birth and death. A death of None is none.

        They come by inclusion and exclusion on ranks and on orders of images.
        """
        times, count = self.times, len(self.times)

        @cache
        def surviving(i, j):
            if i < 0 or j == count:
                return 0, self.one
            rank, _ = self.group(k, times[i], times[j])
            if self._over_field:
                return rank, self.one
            _, factors = self.quotient(self.saturation(k, times[i]), self.boundaries(k, times[j]))
            return rank, prod(factors, start=self.one)

        spans = {}
        for i, j in combinations(range(count + 1), 2):
            a, b, c, d = surviving(i, j - 1), surviving(i - 1, j), surviving(i, j), surviving(i - 1, j - 1)
            order = self.normal(self.divide(a[1] * b[1], c[1] * d[1]))
            spans[times[i], times[j] if j < count else None] = a[0] + b[0] - c[0] - d[0], order
        return spans

    def bars(self, k):
        """The bars (k, birth, death, order). One that dies at +∞ merges with one that never dies."""
        bars, orders = Counter(), {}
        for (birth, death), (copies, order) in self.spans(k).items():
            ends = k, birth, inf if death is None else death
            bars[(*ends, 0)] += copies
            orders[ends] = self.normal(orders.get(ends, self.one) * order)
        bars.update((*ends, self.export(order)) for ends, order in orders.items() if order != self.one)
        return +bars
