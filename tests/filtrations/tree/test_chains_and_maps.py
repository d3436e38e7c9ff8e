import pickle
import random
from functools import reduce
from itertools import combinations_with_replacement, product
from math import inf, prod

import pytest
import sympy
from helpers.definitions import Definitions
from helpers.samples import RINGS, alpha_tree, closure, described, facets, random_complex, tree_on, weighted_tree

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_l

CASES = [("ZZ", seed) for seed in range(15)] + [(ring, seed) for ring in list(RINGS)[1:] for seed in range(3)]
CIRCLE = [(0, 1), (1, 2), (0, 2)]


@pytest.mark.parametrize(("ring", "seed"), CASES)
def test_chain_level_follows_the_definitions(ring, seed):
    simplices = random_complex(seed, ring)
    tree, definitions = weighted_tree(simplices, ring), Definitions(simplices, RINGS[ring][0])
    for k, t in product(range(tree.dimension() + 2), (2, inf)):
        matrix = tree.boundary_matrix(k, t)
        assert list(matrix.rows) == definitions.basis(k - 1, t)
        assert list(matrix.columns) == definitions.basis(k, t)
        assert (matrix @ tree.boundary_matrix(k + 1, t)).to_dict() == {}
        for j, simplex in enumerate(matrix.columns):
            column = {matrix.rows[i]: entry for (i, other), entry in matrix.to_dict().items() if other == j}
            assert column == tree.boundary({simplex: 1})
            assert definitions.vector(k - 1, column) == definitions.boundary(simplex)
        for ours, theirs in [(tree.cycle_basis, definitions.cycles), (tree.boundary_basis, definitions.boundaries)]:
            basis = [definitions.vector(k, chain) for chain in ours(k, t)]
            assert len(basis) == len(theirs(k, t))
            assert definitions.quotient(basis, theirs(k, t)) == definitions.quotient(theirs(k, t), basis) == (0, [])


@pytest.mark.parametrize(("ring", "seed"), CASES)
def test_algorithm_1_eta_and_the_engine_agree(ring, seed):
    tree = weighted_tree(random_complex(seed, ring), ring)
    for k, (start, end) in product(range(3), combinations_with_replacement([1, 2, 4], 2)):
        eta = tree.persistence_map(k, start, end)
        assert (
            eta.image()
            == tree.persistent_homology(k, start, end)
            == tree.persistent_homology(k, start, end, method="smith")
        )
        assert eta.source == tree.homology(k, start)
        assert eta.target == tree.homology(k, end)
        assert tree.persistence_map(k, end, 5) @ eta == tree.persistence_map(k, start, 5)


@pytest.mark.parametrize("seed", range(25))
def test_kernel_and_cokernel_of_eta_follow_the_definitions(seed):
    simplices = random_complex(seed)
    tree, oracle = weighted_tree(simplices), Definitions(simplices)
    for k, (start, end) in product(range(3), [(1, 3), (2, 4), (3, 5)]):
        eta, cycles, late = tree.persistence_map(k, start, end), oracle.cycles(k, start), oracle.boundaries(k, end)
        dying = [
            [sum(c * cycle[i] for c, cycle in zip(null, cycles, strict=False)) for i in range(len(cycles[0]))]
            for null in oracle.echelon(cycles + late)[1]
        ]
        assert eta.kernel() == gw.Module(*oracle.quotient(dying, oracle.boundaries(k, start)))
        assert eta.cokernel() == gw.Module(*oracle.quotient(oracle.cycles(k, end), cycles + late))
        orders = [0] * eta.source.rank + list(eta.source.torsion)
        assert [oracle.order(k, chain, start) for chain in eta.source_generators] == orders


def test_algorithm_1_on_an_alpha_complex_of_20_points():
    tree = alpha_tree(20)
    for k, start, end in [(0, 0.02, 0.05), (1, 0.05, 0.1), (1, 0.1, inf), (1, inf, inf), (2, 0.2, inf)]:
        assert tree.persistent_homology(k, start, end, method="smith") == tree.persistent_homology(k, start, end)


def test_algorithm_1_refuses_a_large_complex():
    with pytest.raises(ValueError, match=r"at most 2,000.*method='auto'"):
        alpha_tree(150).persistent_homology(1, 1, 2, method="smith")


def test_maps_on_thousands_of_simplices():
    tree = alpha_tree(300, [1] * 30 + [2])
    assert tree.num_simplices() > 7_000
    assert tree.persistence_map(1, 0.02, 0.03).image() == tree.persistent_homology(1, 0.02, 0.03)
    forget = gw.WeightedSimplicialMap(tree, gw.WeightedSimplexTree(tree.to_simplex_tree()), range(300))
    assert forget.induced_map(2).kernel() == tree.homology(2) != gw.Module()


def random_morphism(target, ring, rng):
    """A map from a random complex that lies over the target, with the least weights that make it a morphism."""
    domain, below = RINGS[ring][0], described(target)
    vertices = [simplex[0] for simplex in below if len(simplex) == 1]
    images = rng.sample(vertices, len(vertices)) + rng.choices(vertices, k=2)
    lifts = lambda vertex: [v for v, image in enumerate(images) if image == vertex]  # noqa: E731
    tops = [{rng.choice(lifts(vertex)) for vertex in simplex + simplex[:1]} for simplex in below if rng.random() < 0.9]
    weights = {}
    for simplex in closure([*tops, *((v,) for v in range(len(images)))]):
        own = below[tuple(sorted({images[v] for v in simplex}))][1] * rng.choice([1] * 6 + RINGS[ring][1][:1])
        factors = [
            domain.convert(sympy.expand(weight)) for weight in (own, *(weights[face] for face in facets(simplex)))
        ]
        weights[simplex] = domain.to_sympy(reduce(domain.lcm, factors)) if all(factors) else 0
    return gw.WeightedSimplicialMap(tree_on(list(weights), weights, domain), target, images)


@pytest.mark.parametrize(("ring", "seed"), CASES)
def test_chain_maps_commute_with_the_boundary_and_compose(ring, seed):
    rng = random.Random(seed)
    g = random_morphism(weighted_tree(random_complex(seed, ring), ring), ring, rng)
    f = random_morphism(g.source, ring, rng)
    identity = gw.WeightedSimplicialMap(g.source, g.source, lambda vertex: vertex)
    for k in range(3):
        assert f.chain_map(k) @ f.source.boundary_matrix(k + 1) == f.target.boundary_matrix(k + 1) @ f.chain_map(k + 1)
        assert (g @ f).chain_map(k) == g.chain_map(k) @ f.chain_map(k)
        assert (g @ f).induced_map(k) == g.induced_map(k) @ f.induced_map(k)
        assert identity.induced_map(k).matrix == sympy.eye(len(identity.induced_map(k).source_generators))


def maps_between(source, target):
    found = set()
    for images in product(range(target.num_vertices()), repeat=source.num_vertices()):
        try:
            gw.WeightedSimplicialMap(source, target, images)
        except ValueError:
            continue
        found.add(images)
    return found


@pytest.mark.parametrize("seed", range(4))
def test_constant_weightings_are_adjoint_to_forgetting(seed):
    rng = random.Random(seed)
    ours, theirs = (closure([rng.sample(range(3), 2), rng.sample(range(3), 2), (0,), (1,), (2,)]) for _ in range(2))
    weighted = tree_on(ours, rng.sample([0, 2, 3, 4], 3))

    def simplicial(source, target):
        every = product(range(3), repeat=3)
        return {f for f in every if all(tuple(sorted({f[v] for v in simplex})) in target for simplex in source)}

    assert maps_between(weighted, tree_on(theirs, 1)) == simplicial(ours, theirs)
    assert maps_between(tree_on(theirs, 0), weighted) == simplicial(theirs, ours)
    assert maps_between(tree_on(theirs, 1), weighted) == set()


def test_winding_twice():
    hexagon = tree_on([(i, (i + 1) % 6) for i in range(6)], 3)
    induced = gw.WeightedSimplicialMap(hexagon, tree_on(CIRCLE), lambda vertex: vertex % 3).induced_map(1)
    assert abs(prod(induced.matrix)) == 6
    assert induced.kernel() == gw.Module()
    assert induced.cokernel() == gw.Module(0, [6])


def test_a_map_that_is_none_names_the_simplex():
    with pytest.raises(ValueError, match=r"not simplicial: \[0, 2\] goes to \[0, 2\]"):
        gw.WeightedSimplicialMap(tree_on(CIRCLE), tree_on(CIRCLE[:2]), range(3))
    with pytest.raises(gw.WeightError, match=r"\[1\] goes to \[1\], whose weight 4 does not divide 2"):
        gw.WeightedSimplicialMap(tree_on(CIRCLE, 2), tree_on(CIRCLE, [1, 4, 1]), range(3))
    with pytest.raises(ValueError, match="vertex 2 has no image"):
        gw.WeightedSimplicialMap(tree_on(CIRCLE), tree_on(CIRCLE), {0: 0, 1: 1})
    with pytest.raises(ValueError, match="one ring"):
        gw.WeightedSimplicialMap(tree_on(CIRCLE), tree_on(CIRCLE, ring=sympy.QQ), range(3))
    f = gw.WeightedSimplicialMap(tree_on(CIRCLE, 2), tree_on(CIRCLE), range(3))
    with pytest.raises(ValueError, match="target of f"):
        f @ f
    with pytest.raises(ValueError, match="target of f"):
        filtration_l().persistence_map(1, 1, 3) @ filtration_l().persistence_map(1, 1, 3)


def test_boundary_of_users_chains():
    tree = tree_on([(0, 1, 2), (3,)], [1, 2, 1, 0])
    assert tree.boundary({(1, 0): 1}) == tree.boundary({(0, 1): -1}) == {(0,): 2, (1,): -1}
    assert tree.boundary(tree.boundary({(0, 1, 2): 5})) == tree.boundary({}) == {}
    for chain, cause in [({(0, 3): 1}, "not in the tree"), ({(3,): 1}, "weight 0"), ({(0, 1): 0.5}, "coefficient")]:
        with pytest.raises(ValueError, match=cause):
            tree.boundary(chain)


@pytest.mark.parametrize("ring", RINGS)
def test_results_survive_pickling(ring):
    tree = weighted_tree(random_complex(2, ring), ring)
    f = gw.WeightedSimplicialMap(tree, tree, lambda vertex: vertex)
    results = [
        tree,
        f,
        f.induced_map(0),
        f.chain_map(1),
        tree.smith_steps(0, 1, 3),
        tree.diagram(),
        tree.diagram(homology_coeff_field=0),
    ]
    results += [tree.diagram().bars, tree.homology(0), gw.compare(tree)]
    assert pickle.loads(pickle.dumps(results)) == results
