"""Remnants by their definition, from the orders of the torsion of all persistent groups."""

from collections import Counter, deque
from math import inf, prod

from .definitions import Definitions
from .samples import RINGS, weighted_tree


def for_marks(simplices, k, domain):
    """The weight 1 up to dimension k, but for the simplices of weight 0."""
    return {
        simplex: (value, 1 if len(simplex) <= k + 1 and domain.convert(weight) else weight)
        for simplex, (value, weight) in simplices.items()
    }


def remnants_by_definition(definitions, k, primes):
    """The sorted (birth, filled, death, order). The primes must make up every order."""
    times = definitions.times
    orders = {
        (i, j): prod(map(definitions.element, definitions.group(k, times[i], times[j])[1]), start=definitions.one)
        for j in range(len(times))
        for i in range(j + 1)
    }
    found = {}
    for prime in map(definitions.element, primes):
        exponents = Counter()
        for key, order in orders.items():
            while (quotient := definitions.divide(order, prime)) * prime == order:
                order = orders[key] = quotient
                exponents[key] += 1
        for i, birth in enumerate(times):
            waiting = deque()
            ended = []
            for j in range(i, len(times)):
                wanted = exponents[i, j] - exponents[i - 1, j]
                assert wanted >= 0
                waiting.extend([times[j]] * (wanted - len(waiting)))
                while len(waiting) > wanted:
                    ended.append((birth, waiting.popleft(), times[j]))
            for triple in [*ended, *((birth, filled, inf) for filled in waiting)]:
                found[triple] = found.get(triple, definitions.one) * prime
    assert all(definitions.normal(order) == definitions.one for order in orders.values())
    return sorted((*triple, definitions.export(definitions.normal(order))) for triple, order in found.items())


def assert_follow_the_definition(remnants, definitions, cycles_of):
    k = remnants.dimension
    assert sorted(bar[1:] for bar in remnants.bars) == remnants_by_definition(definitions, k, remnants.primes)
    for remnant in remnants.bars:
        chains = cycles_of(remnant)
        assert chains
        for chain in chains:
            assert set(chain) <= set(definitions.basis(k, remnant.birth))
            assert max(definitions.values[cell] for cell in chain) == remnant.birth
            assert definitions.quotient([definitions.vector(k, chain)], definitions.cycles(k, remnant.birth)) == (0, [])
            assert definitions.order(k, chain, remnant.filled) not in (0, 1)


def assert_remnants_follow_definitions(simplices, ring="ZZ"):
    tree, domain = weighted_tree(simplices, ring), RINGS[ring][0]
    plain = Definitions(simplices, domain)
    for k in range(tree.dimension()):
        assert_follow_the_definition(tree.remnants(k), plain, tree.representative_cycles)
        assert_follow_the_definition(
            tree.remnants(k, through=True),
            Definitions(for_marks(simplices, k, domain), domain),
            lambda remnant: tree.representative_cycles(remnant, through=True),
        )
