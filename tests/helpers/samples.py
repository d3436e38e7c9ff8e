"""Seeded complexes, as dicts from sorted simplex to (filtration value, weight), and checks against the definitions."""

import random
import sys
from collections import Counter
from functools import reduce
from itertools import combinations, combinations_with_replacement
from math import inf, nextafter, prod

import gudhi
import numpy as np
import sympy

import gudhi_weighted as gw
from helpers.definitions import Definitions

x, y = sympy.symbols("x y")

PROJECTIVE_PLANE = [
    *[(0, i, i % 5 + 1) for i in range(1, 6)],
    *[(i, i % 5 + 1, (i + 2) % 5 + 1) for i in range(1, 6)],
]

# Each principal ideal domain, with elements to multiply weights by.
RINGS = {
    "ZZ": (sympy.ZZ, [2, 2, 3, -1, 4, 6]),
    "QQ": (sympy.QQ, [2, sympy.Rational(1, 3), -5]),
    "GF(2)": (sympy.GF(2), [1]),
    "GF(5)": (sympy.GF(5), [2, 3]),
    "QQ[x]": (sympy.QQ[x], [x, x, 2 * x + 2, x**2 + 1]),
    "GF(2)[x]": (sympy.GF(2)[x], [x, x + 1, x**2 + 1]),
    "GF(3)[x]": (sympy.GF(3)[x], [x, 2 * x + 1, x**2 + 1]),
    "ZZ_I": (sympy.ZZ_I, [1 + sympy.I, 2, 2 + sympy.I, 2 - sympy.I, 3, sympy.I]),
}

# Primes on both sides of the limits of trial division, of the engine's integers, of 64 bits and of factoring.
LARGE_PRIMES = [32749, 32771, 2**31 - 1, 2**31 + 11, 2**61 - 1, 2**64 + 13, 2**89 - 1, 2**107 - 1]

# In increasing order: both ends of the floats, subnormal numbers, and neighbours that differ in their last bit.
_POSITIVE = [5e-324, 1e-323, 1e-170, 1.0, nextafter(1, 2), 1e16, 1e16 + 2, 1e160, sys.float_info.max]
EXTREME_VALUES = [*(-value for value in reversed(_POSITIVE)), 0.0, *_POSITIVE]


def closure(tops):
    faces = {face for top in tops for size in range(len(top)) for face in combinations(sorted(top), size + 1)}
    return sorted(faces, key=lambda face: (len(face), face))


def facets(simplex):
    return list(combinations(simplex, len(simplex) - 1)) if len(simplex) > 1 else []


def moore_space(order):
    """A disc whose rim winds `order` times round a triangle: H_1 is cyclic of that order."""
    rim = 3 * order
    inner = [3 + (i % rim) // 2 for i in range(rim + 1)]
    centre = max(inner) + 1
    tops = [(i % 3, (i + 1) % 3, inner[i]) for i in range(rim)]
    for i in range(rim):
        if inner[i] != inner[i + 1]:
            tops += [((i + 1) % 3, inner[i], inner[i + 1]), (centre, inner[i], inner[i + 1])]
    return tops


def disc(walk, centre):
    """A disc on a closed walk of five or more steps that never turns back. Its new vertices begin at `centre`."""
    inner = [centre + 1 + i // 2 for i in range(len(walk))]
    tops = []
    for i in range(len(walk)):
        tops.append((walk[i - 1], walk[i], inner[i]))
        if inner[i - 1] != inner[i]:
            tops += [(walk[i - 1], inner[i - 1], inner[i]), (centre, inner[i - 1], inner[i])]
    return tops


def sum_complex(n, sums):
    """Linial, Meshulam and Rosenthal's: a full skeleton, and the top simplices whose vertex sum is one of `sums`."""
    tops = [top for top in combinations(range(n), len(sums)) if sum(top) % n in sums]
    return [*combinations(range(n), len(sums) - 1), *tops]


def random_tops(rng):
    kind, count = rng.random(), rng.randint(3, 7)
    tops = [rng.sample(range(count), rng.randint(1, min(count, 4 + (kind > 0.9)))) for _ in range(rng.randint(1, 9))]
    if kind < 0.25:
        return PROJECTIVE_PLANE + tops[: rng.randint(0, 4)]
    if kind < 0.3:
        return moore_space(3) + tops[:2]
    if kind < 0.45:
        return [top for top in combinations(range(count), 3) if rng.random() < 0.7] + [(0,)]
    if kind < 0.55:
        tree = gudhi.AlphaComplex(points=[[rng.random() for _ in range(3)] for _ in range(count)]).create_simplex_tree()
        return [simplex for simplex, _ in tree.get_simplices()]
    return tops


def random_complex(seed, ring="ZZ", tops=None, factors=None, zeros=True):
    """Values have ties. A weight is the lcm of its faces' weights, at times with a further factor, at times 0."""
    rng = random.Random(seed)
    domain, usual = RINGS[ring]
    simplices, density = {}, rng.choice([0, 0.1, 0.3, 0.5]) if tops is None else 0.3
    for simplex in closure(tops or random_tops(rng)):
        below = [simplices[face] for face in facets(simplex)]
        value = max([rng.randint(0, len(simplex) + 1), *(value for value, _ in below)])
        weights = [weight for _, weight in below]
        weight = reduce(domain.lcm, weights, domain.one) if all(weights) else domain.zero
        if rng.random() < density:
            weight *= domain.convert(rng.choice(factors or usual))
        simplices[simplex] = float(value), domain.zero if zeros and rng.random() < 0.015 else weight
    export = int if ring == "ZZ" else domain.to_sympy
    return {simplex: (value, export(weight)) for simplex, (value, weight) in simplices.items()}


def crowded_plane(seed):
    """A projective plane with further triangles, where leading entries are often even."""
    rng = random.Random(seed)
    tops = PROJECTIVE_PLANE + [top for top in combinations(range(7), 3) if rng.random() < 0.25]
    return random_complex(seed, tops=tops, factors=[2, 4])


def buried_plane(seed, ring="ZZ"):
    """A projective plane that enters first, and then tetrahedra: its torsion meets the reduction one dimension up."""
    rng, factors = random.Random(seed), RINGS[ring][1][:3]
    pieces = [([top], 0, rng.choice([1, 1, 1, *factors])) for top in PROJECTIVE_PLANE]
    for top in rng.sample(list(combinations(range(7), 4)), rng.randint(12, 24)):
        pieces.append(([top], rng.randint(1, 3), prod(rng.choices(factors, k=rng.randint(0, 2)))))
    return weigh_pieces(pieces, ring)


def weigh_pieces(pieces, ring="ZZ"):
    """The union of pieces (tops, value, weight). A shared simplex has their least value, and their weights' gcd."""
    domain, simplices = RINGS[ring][0], {}
    for tops, value, weight in pieces:
        for simplex in closure(tops):
            earlier, other = simplices.get(simplex, (inf, domain.zero))
            simplices[simplex] = float(min(value, earlier)), domain.gcd(other, domain.convert(sympy.expand(weight)))
    export = int if ring == "ZZ" else domain.to_sympy
    return {simplex: (value, export(weight)) for simplex, (value, weight) in simplices.items()}


def wound_discs(seed):
    """Discs that wind round the loops of a tetrahedron's edges, so that the prime divides many leading entries."""
    rng = random.Random(seed)
    prime = rng.choice([2, 2, 3])
    pieces = [([edge], rng.randint(0, 1), prime ** rng.randint(0, 4)) for edge in combinations(range(4), 2)]
    for index in range(1, rng.randint(4, 6)):
        others = rng.sample([1, 2, 3], 3)
        loops = [[0, *others[:2]]] * rng.randint(1, 4) + [[0, *others[1:]]] * rng.choice([0, 0, 1, 2])
        walk = [vertex for loop in loops for vertex in loop]
        tops = disc(walk, 100 * index) if len(loops) > 1 else [walk]
        value, level = rng.randint(0, 3), rng.randint(0, 4)
        last = tops.pop(rng.randrange(len(tops)))
        pieces += [(tops, value, prime**level), ([last], rng.randint(value, 4), prime ** (level + rng.randint(0, 3)))]
    return weigh_pieces(pieces)


def huge_weights(seed, ring="ZZ"):
    """Weights beyond machine integers, and composites that cannot be factored but share factors with each other."""
    rng = random.Random(seed)
    primes = [rng.choice(RINGS[ring][1]), *rng.sample(LARGE_PRIMES[:4], 1), *rng.sample(LARGE_PRIMES[4:], 2)]
    factors = [prod(prime ** rng.randint(1, 3) for prime in rng.sample(primes, 2)) for _ in range(3)]
    tops = PROJECTIVE_PLANE if rng.random() < 0.2 else [rng.sample(range(5), rng.randint(2, 4)) for _ in range(5)]
    return random_complex(seed, ring, tops, [*map(sympy.expand, factors), 2 ** rng.choice([31, 64, 1100])])


def at_extreme_values(simplices, seed):
    """The complex with its values replaced, in their order, by huge, tiny and nearly equal ones, and often by ±∞."""
    rng, times = random.Random(seed), sorted({value for value, _ in simplices.values()})
    values = sorted(rng.sample(EXTREME_VALUES, len(times)))
    for _ in range(rng.randint(0, 2)):
        values = [-inf, *values[1:]] if values[0] > -inf else [-inf, *values[:-1]]
    for _ in range(rng.randint(0, 2)):
        values = [*values[:-1], inf] if values[-1] < inf else [*values[1:], inf]
    moved = dict(zip(times, values, strict=True))
    return {
        simplex: (moved[value] or rng.choice([0.0, -0.0]), weight) for simplex, (value, weight) in simplices.items()
    }


def plain_tree(simplices):
    tree = gudhi.SimplexTree()
    for simplex, (value, _) in simplices.items():
        tree.insert(simplex, value)
    return tree


def renumbered(tree, numbers):
    """A GUDHI tree in which vertex i has become numbers[i]."""
    other = gudhi.SimplexTree()
    for simplex, value in tree.get_simplices():
        other.insert(numbers[simplex].tolist(), value)
    return other


def weighted_tree(simplices, ring="ZZ"):
    weights = {simplex: weight for simplex, (_, weight) in simplices.items()}
    return gw.WeightedSimplexTree(plain_tree(simplices), weights, ring=RINGS[ring][0])


def tree_on(tops, weights=1, ring=None):
    return gw.WeightedSimplexTree(plain_tree(dict.fromkeys(closure(tops), (0, 1))), weights, ring=ring)


def described(tree):
    return {tuple(simplex): (value, tree.weight(simplex)) for simplex, value in tree.get_simplices()}


def cloud(count, dimension=3, seed=0):
    return np.random.default_rng(seed).random((count, dimension))


def alpha_tree(count, values=(1, 2, 3), dimension=3, seed=0, **options):
    weights = np.random.default_rng(seed).choice(values, count)
    return gw.AlphaComplex(cloud(count, dimension, seed), vertex_weights=weights, **options).create_simplex_tree()


def assert_follows_definitions(simplices, ring="ZZ", fields=(2, 3)):
    tree, definitions = weighted_tree(simplices, ring), Definitions(simplices, RINGS[ring][0])
    dimensions = range(tree.dimension() + 1)
    for field in (None, *(fields if ring == "ZZ" else ())):
        oracle = Definitions(simplices, modulo=field) if field else definitions
        bars = tree.diagram(homology_coeff_field=field, persistence_dim_max=True).bars
        assert Counter(map(tuple, bars)) == sum(map(oracle.bars, dimensions), Counter())
    for k in dimensions:
        for start, end in combinations_with_replacement(definitions.times, 2):
            group = tree.persistent_homology(k, start, end)
            assert (group.rank, group.torsion) == definitions.group(k, start, end)


def assert_cycles_represent(simplices, ring="ZZ"):
    tree, definitions = weighted_tree(simplices, ring), Definitions(simplices, RINGS[ring][0])
    assert_bars_are_represented(tree.diagram(persistence_dim_max=True).bars, tree.representative_cycles, definitions)


def assert_bars_are_represented(bars, cycles_of, definitions):
    for bar, copies in Counter(bars).items():
        k, chains = bar.dimension, cycles_of(bar)
        assert len(chains) >= 1 if bar.order else len(chains) == copies
        for chain in chains:
            assert set(chain) <= set(definitions.basis(k, bar.birth))
            assert all(chain.values())
            assert definitions.quotient([definitions.vector(k, chain)], definitions.cycles(k, bar.birth)) == (0, [])
            for t in (t for t in definitions.times if t >= bar.birth):
                if bar.birth < t == bar.death == inf:  # some die at +∞, and some never
                    continue
                order, alive = definitions.order(k, chain, t), t < bar.death or t == bar.birth
                if bar.order:
                    assert order not in (0, 1) if alive else order == 1
                else:
                    assert (order == 0) == alive
        assert_classes_fill_bar(definitions, bar, copies, [definitions.vector(k, chain) for chain in chains])


def assert_classes_fill_bar(definitions, bar, copies, vectors):
    """Modulo older classes, these have the bar's rank, or generate its order, for as long as it lasts."""
    k, earlier = bar.dimension, [t for t in definitions.times if t < bar.birth]
    older = (definitions.saturation if bar.order else definitions.cycles)(k, earlier[-1]) if earlier else []
    last = max(t for t in definitions.times if t < bar.death or t == bar.birth)
    expected = [(last, copies, definitions.element(bar.order))]
    if bar.birth < bar.death == inf == definitions.times[-1]:
        expected.append((inf, *definitions.spans(k)[bar.birth, None]))
    for t, count, order in expected:
        rank, factors = definitions.quotient(vectors, older + definitions.boundaries(k, t))
        if bar.order:
            generated = prod(factors, start=definitions.one)
            assert definitions.divide(generated, order) * order == generated
        else:
            assert rank == count


def torsion_alive(diagram, k, t):
    return prod(bar.order for bar in diagram.bars if bar.order and bar.dimension == k and bar.birth <= t < bar.death)
