"""Every located bar against the definitions, by ranks."""

import random
from collections import Counter
from dataclasses import replace
from functools import partial
from math import inf

import networkx
import numpy as np
import pytest
from helpers import samples
from helpers.cubes import axes_of, signed_faces
from helpers.images import CONSTRUCTIONS, ours, weighted_cubes
from helpers.locations import (
    ByRanks,
    Cell,
    assert_are_holes_among_the_others,
    assert_follow_the_definition,
    assert_values_follow_the_definition,
    by_ends,
    of_tree,
    simplicial,
)

import gudhi_weighted as gw
from gudhi_weighted.engine import least_levels, loops, needs


@pytest.fixture(params=["small sets", "large sets"])
def either_pass(request, monkeypatch, compiled):
    """Each set takes the one way, or the other. Small ones come in several blocks; values take one stage or more."""
    monkeypatch.setattr(needs, "_BLOCK", 20)
    if request.param == "large sets":
        monkeypatch.setattr(least_levels, "_LAST_STAGE", 0)
        monkeypatch.setattr(least_levels, "_SHARE", 0.6)
        monkeypatch.setattr(needs, "_LARGE_SET", 0)
        monkeypatch.setattr(needs, "_LARGE_SHARE", 0)
        monkeypatch.setattr(needs.NeedsToForm, "_has_pass_for_large_sets", True)


def touching(cells, points):
    return {simplex for simplex in cells if not set(simplex).isdisjoint(points)}


def check_simplices(source, cells, k, slack, labels, values, modulus=0):
    """`labels` and `values` are dicts by vertex."""
    ranks = ByRanks(cells, k, modulus)
    found = gw.locate(source, k, slack=slack, values=values)
    of_points = {point: touching(cells, {point}) for point in labels}
    of_labels = {
        label: touching(cells, {point for point in labels if labels[point] == label}) for label in labels.values()
    }
    assert_follow_the_definition(found, ranks, slack, of_points, of_labels)
    cell_values = {simplex: max(values[point] for point in simplex) for simplex in cells}
    assert_values_follow_the_definition(found.to_pandas(), ranks, slack, cell_values)
    return found, ranks


def with_spread_values(simplices, seed):
    """Fewer ties, so that bars are long and slack matters."""
    rng, values = random.Random(seed), {}
    most = rng.choice([3, 6, 40])
    for simplex in simplices:
        own = rng.randint(0, most) + (len(simplex) - 1) * rng.choice([0, most // 2])
        values[simplex] = float(max([own, *(values[face] for face in samples.facets(simplex))]))
    return values


def labelled(values, seed):
    rng = random.Random(seed)
    labels = {simplex[0]: rng.choice("aabc") for simplex in values if len(simplex) == 1}
    plain = samples.plain_tree({simplex: (value, 1) for simplex, value in values.items()})
    return gw.WeightedSimplexTree(plain, labels=labels), labels, {point: rng.randint(0, 3) / 2 for point in labels}


def some_complex(seed):
    kinds = [samples.random_complex, samples.random_complex, samples.crowded_plane, samples.buried_plane]
    return with_spread_values(kinds[seed % 4](seed), seed)


@pytest.mark.parametrize("seed", range(40))
def test_trees_with_ties_and_torsion_of_their_own(seed, either_pass):
    values = some_complex(seed)
    tree, labels, measured = labelled(values, seed)
    for k in range(min(tree.dimension(), 2) + 1):
        check_simplices(tree, simplicial(values), k, [0, 1, 2.5, inf][(seed // 4 + k) % 4], labels, measured)


@pytest.mark.parametrize("seed", range(6))
def test_the_interpreter_gives_the_same(seed, either_way):
    values = some_complex(seed + 100)
    tree, labels, measured = labelled(values, seed)
    check_simplices(tree, simplicial(values), 1, seed % 2, labels, measured)


@pytest.mark.parametrize("ring", ["ZZ", "GF(2)[x]", "GF(3)[x]", "QQ[x]"])
@pytest.mark.parametrize("seed", range(8))
def test_the_primes_of_any_weights_stand_for_labels_and_zeros_are_left_out(seed, ring, either_pass):
    weighted = samples.random_complex(seed, ring, [*samples.PROJECTIVE_PLANE, (0, 1, 6, 7)] if seed % 2 else None)
    values = with_spread_values(weighted, seed)
    tree = samples.weighted_tree({simplex: (values[simplex], weighted[simplex][1]) for simplex in values}, ring)
    domain = samples.RINGS[ring][0]
    cells = simplicial({simplex: value for simplex, value in values.items() if tree.weight(simplex)})
    for k in range(tree.dimension() + 1):
        found = gw.locate(tree, k, slack=seed % 3)
        of_primes = {
            prime: {cell for cell in cells if not domain.convert(tree.weight(cell)) % domain.convert(prime)}
            for prime in found.counts().columns
        }
        of_points = {cell[0]: touching(cells, cell) for cell in cells if len(cell) == 1}
        ranks = ByRanks(cells, k, int(ring[3]) if ring.startswith("GF") else 0)
        assert_follow_the_definition(found, ranks, seed % 3, of_points, of_primes)


def test_a_bar_does_not_need_what_only_a_multiple_of_its_cycle_can_avoid(either_pass):
    """Three times the rim bounds the disc. So over the fractions the triangle that closes the rim is not needed."""
    order = 3
    values = {
        simplex: float(len(simplex) > 2 or max(simplex) > 2) for simplex in samples.closure(samples.moore_space(order))
    }
    values |= {(99,): 0.0, **{(*edge, 99): 1.0 for edge in [(0,), (1,), (2,), (0, 1), (0, 2), (1, 2)]}}
    (location,) = gw.locate(samples.plain_tree({simplex: (value, 1) for simplex, value in values.items()}))
    assert (location.birth, location.death, location.needs_to_fill) == (0, 1, (0, 1, 2))


def test_coefficients_beyond_machine_integers(compiled):
    """Each of 36 discs winds twice round the rim of the one before, so the first rim is 2^36 times the last."""
    tops = []
    for step in range(36):
        inner, outer = ([100 * ring + i for i in range(3)] for ring in (step, step + 1))
        walk = [*inner, *inner, inner[0], outer[0], outer[2], outer[1], outer[0]]
        tops += samples.disc(walk, 10_000 + 100 * step)
    last = (3600, 3601, 3602)
    values = {simplex: float(max(simplex) > 2) for simplex in samples.closure(tops)} | {last: 2.0}
    tree, labels, _ = labelled(values, 0)
    found = gw.locate(tree)
    cells = simplicial(values)
    of_points = {point: touching(cells, {point}) for point in (0, 100, 101, 10_000, 3600)}
    of_labels = {"a": touching(cells, {point for point in labels if labels[point] == "a"})}
    assert_follow_the_definition(found, ByRanks(cells, 1), 0, of_points, of_labels)
    assert (found[0].death, sorted(found[0].points)) == (2, [0, 1, 2])


def lattice_or_cloud(count, dimension, seed):
    if seed % 2:
        return np.random.default_rng(seed).permutation(np.indices([4] * dimension).reshape(dimension, -1).T)[:count]
    return samples.cloud(count, dimension, seed)


def some_builder(kind, seed, count=8):
    rng = random.Random(seed)
    points = lattice_or_cloud(count, 2 + seed // 2 % 2, seed)
    labels = {point: rng.choice("aabc") for point in range(count)}
    options = {} if kind is gw.AlphaComplex or seed % 3 else {"max_edge_length": 0.6 * np.ptp(points)}
    builder = kind(points=points, labels=list(labels.values()), **options)
    tree = builder.create_simplex_tree() if kind is gw.AlphaComplex else builder.create_simplex_tree(3)
    return builder, tree, labels, points


@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize("seed", range(8))
def test_builders_answer_for_their_full_complex(kind, seed, compiled):
    builder, tree, labels, points = some_builder(kind, seed)
    values = {point: random.Random(point + seed).randint(0, 4) for point in labels}
    for k in range(points.shape[1]):
        cells = {simplex: cell for simplex, cell in of_tree(tree).items() if cell.dimension <= k + 1}
        check_simplices(builder, cells, k, 0.1 * np.ptp(points) * (seed // 4), labels, values)


@pytest.mark.parametrize("seed", range(12))
def test_lunes_keep_what_the_full_rips_complex_needs(seed, compiled):
    rng = np.random.default_rng(seed)
    angles = rng.random(45) * 2 * np.pi
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) + 0.2 * rng.normal(size=(45, 2))
    points = [ring, samples.cloud(45, 3, seed), samples.cloud(45, 6, seed)][seed % 3]
    rips = gw.RipsComplex(points=points, labels=rng.choice(list("aaaabbc"), 45))
    options = {"slack": 0.1 * (seed % 2), "values": rng.random(45)}
    ours, theirs = (gw.locate(source, **options) for source in (rips, rips.create_simplex_tree(2)))
    columns = ["birth", "death", "labels_to_form", "labels_to_fill", "value_to_form", "value_to_fill"]
    assert len(ours) > 1
    assert ours.to_pandas()[columns].equals(theirs.to_pandas()[columns])
    for of in ("needs_to_form", "needs_to_fill"):
        assert (ours.incidence(of) != theirs.incidence(of)).nnz == 0


def some_image(construction, seed):
    """With its cells, its labels, and the cubes that have a set of pixels."""
    rng = np.random.default_rng(seed)
    shape = (
        [(4, 5), (4, 4), (3, 3, 2)][seed % 3] if construction == "vertices" else [(4, 4), (3, 4), (2, 2, 3)][seed % 3]
    )
    periodic = [True, False] if seed % 3 == 1 else None
    image = rng.integers([2, 4, 20][seed // 3 % 3], size=shape)
    labels = rng.choice(["a", "a", "b"], shape)
    is_masked = (rng.random(shape) < 0.1) & bool(seed % 2)
    masked = np.where(is_masked, np.inf, image)

    def weighed(pixels):
        weights = np.ones(shape, int)
        for pixel in pixels:
            weights[pixel] = 2
        return weighted_cubes(construction, masked, np.where(is_masked, 0, weights), periodic)

    cubes = weighed([])
    sizes = np.max(list(cubes), axis=0) + 1
    cells = {
        cube: Cell(
            len(axes_of(cube)), value, {tuple((face % sizes).tolist()): sign for face, sign in signed_faces(cube)}
        )
        for cube, (value, weight) in cubes.items()
        if weight
    }

    def having(pixels):
        return {cube for cube, (_, weight) in weighed(pixels).items() if weight == 2}

    cubical = ours(construction, np.ma.array(image, mask=is_masked), periodic, labels=labels)
    return cubical, cells, np.where(is_masked, "", labels), having


def pixels_where(mask):
    return set(map(tuple, np.argwhere(mask).tolist()))


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("seed", range(9))
def test_images(construction, seed, either_pass):
    cubical, cells, labels, having = some_image(construction, seed)
    values = np.random.default_rng(seed).integers(3, size=labels.shape)
    of_points = {pixel: having([pixel]) for pixel in pixels_where(labels != "")}
    of_labels = {label: having(pixels_where(labels == label)) for label in "ab"}
    cell_values = {cube: sum(cube in having(pixels_where(values >= level)) for level in (1, 2)) for cube in cells}
    for k in range(labels.ndim):
        found, ranks = gw.locate(cubical, k, slack=seed % 2, values=values), ByRanks(cells, k)
        assert_follow_the_definition(found, ranks, seed % 2, of_points, of_labels)
        assert_values_follow_the_definition(found.to_pandas(), ranks, seed % 2, cell_values)


def assert_are_the_labels_bars(found, source, k, label):
    diagram = source.diagram(max_homology_dimension=k)
    assert Counter((own.birth, own.death) for own in found) == Counter(map(tuple, diagram.torsion(k, label=label)))


@pytest.mark.parametrize("seed", range(40))
def test_torsion_bars_of_trees(seed, compiled):
    values = some_complex(seed)
    tree, labels, _ = labelled(values, seed)
    cells = simplicial(values)
    for k in range(tree.dimension()):
        for label in tree.labels:
            found = gw.locate(tree, k, bars="torsion", label=label)
            assert_are_the_labels_bars(found, tree, k, label)
            special = {point for point in labels if labels[point] == label}
            assert_are_holes_among_the_others(found, ByRanks(cells, k), special, lambda points: touching(cells, points))


@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize("seed", range(12))
def test_torsion_bars_of_builders(kind, seed, compiled):
    builder, tree, labels, points = some_builder(kind, seed, count=10)
    for k in range(points.shape[1]):
        cells = {simplex: cell for simplex, cell in of_tree(tree).items() if cell.dimension <= k + 1}
        for label in builder.labels:
            found = gw.locate(builder, k, bars="torsion", label=label)
            assert_are_the_labels_bars(found, builder, k, label)
            special = {point for point in labels if labels[point] == label}
            if kind is gw.CechComplex and k == points.shape[1] - 1:  # what a cycle encloses need not fill it
                found = [replace(own, inside=tuple(special)) for own in found]
            assert_are_holes_among_the_others(found, ByRanks(cells, k), special, partial(touching, cells))


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("seed", range(12))
def test_torsion_bars_of_images(construction, seed, compiled):
    cubical, cells, labels, having = some_image(construction, seed)
    for k in range(labels.ndim):
        found = gw.locate(cubical, k, bars="torsion", label="b")
        assert_are_the_labels_bars(found, cubical, k, "b")
        assert_are_holes_among_the_others(found, ByRanks(cells, k), pixels_where(labels == "b"), having)


def sparse_flag_complex(seed):
    """Long loops, with few enough to try them all."""
    rng = random.Random(seed)
    graph = networkx.gnm_random_graph(11, 19, seed) if seed % 2 else networkx.random_geometric_graph(13, 0.4, seed=seed)
    edges = sorted(map(sorted, graph.edges))[:22]
    values = {(vertex,): 0.0 for vertex in graph} | {tuple(edge): float(rng.randint(1, 25)) for edge in edges}
    for index, loop in enumerate(rng.sample(found := networkx.cycle_basis(networkx.Graph(edges)), len(found) * 2 // 3)):
        apex, value = 50 + index, float(rng.randint(26, 40))
        tops = [(loop[i - 1], loop[i], apex) for i in range(len(loop))]
        values |= {simplex: value for simplex in samples.closure(tops) if apex in simplex}
    return values


@pytest.mark.parametrize("slack", [0, 4])
@pytest.mark.parametrize("seed", range(25))
def test_each_loop_is_as_short_as_a_full_search_finds(seed, slack, compiled):
    values = sparse_flag_complex(seed)
    cells = simplicial(values)
    ranks = ByRanks(cells, 1)
    found = gw.locate(labelled(values, seed)[0], slack=slack)
    assert_follow_the_definition(found, ranks, slack, {}, {})
    for (birth, death), (location, *equal) in by_ends(found).items():
        if equal or birth + slack > 25:
            continue
        shortest = ranks.shortest_loop(birth, death, slack)
        assert len(location.cycle) <= shortest
        if len(location.points) == len(location.cycle) and len(ranks.pieces(location.cycle)) == 1:
            steps = zip(location.points, [*location.points[1:], location.points[0]], strict=True)
            in_order = [(tuple(sorted(step)), 1 if step[0] < step[1] else -1) for step in steps]
            assert list(location.cycle.items()) == in_order
            assert len(in_order) == shortest


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("name", "value"), [("_MOST_STATES", 3), ("_PRIME", 2)])
def test_cycles_are_right_if_the_search_is_stopped_or_its_codes_collide(seed, name, value, monkeypatch, compiled):
    monkeypatch.setattr(loops, name, value)
    monkeypatch.setattr(loops, "_CODE_BITS", 1)
    values = sparse_flag_complex(seed)
    found = gw.locate(labelled(values, seed)[0], slack=seed % 5)
    assert_follow_the_definition(found, ByRanks(simplicial(values), 1), seed % 5, {}, {})


@pytest.mark.parametrize("seed", range(12))
def test_extreme_values(seed, compiled):
    simplices = samples.at_extreme_values(samples.random_complex(seed, zeros=False), seed)
    tree = samples.weighted_tree(simplices)
    for k in range(tree.dimension() + 1):
        found = gw.locate(tree, k, slack=[0, inf][seed % 2])
        bars = tree.diagram(persistence_dim_max=True).free(k)
        assert [[own.birth, own.death] for own in found] == bars.tolist()
        assert all(own.death_cell is None and not own.needs_to_fill for own in found if own.death == inf)
        plain = gw.WeightedSimplexTree(tree.to_simplex_tree())
        assert all(own.cycle and plain.boundary(own.cycle) == {} for own in found)
