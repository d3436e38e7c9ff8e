import hashlib
import json
import os
import pickle
import random
from contextlib import suppress
from math import inf
from pathlib import Path

import pytest
import sympy
from helpers.samples import RINGS, described, random_complex, tree_on, weighted_tree, x, y

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_l

VERSION_1 = Path(__file__).parent / "version1"
VERSION_2 = Path(__file__).parent / "version2"
TRIANGLE = [(0, 1, 2), (2, 3)]


def reloaded(result):
    result.save("file")
    return gw.load("file")


@pytest.mark.parametrize("ring", RINGS)
def test_trees_and_diagrams_come_back_whole(ring):
    tree = weighted_tree(random_complex(5, ring), ring)
    assert described(reloaded(tree)) == described(tree)
    assert reloaded(tree) == tree
    assert reloaded(tree).ring == tree.ring
    for field in (None, 0):
        assert (
            reloaded(tree.diagram(homology_coeff_field=field))
            == tree.diagram(homology_coeff_field=field)
            == reloaded(tree).diagram(homology_coeff_field=field)
        )


@pytest.mark.parametrize(
    ("weights", "ring"),
    [
        (-7, None),
        ([2**20_000, 0, -3, 6], None),
        (gw.lcm_weighting([4, 6, 1, 9]), None),
        (gw.special_point_weighting([3], 0, 5), None),
        ({(1,): 2, (2, 3): 3}, None),
        ([x * y, 1, x / 3, 2], sympy.QQ[x, y]),
        ([2, 3, 4, 5], sympy.GF(6)),
        (sympy.Symbol("t", positive=True), sympy.ZZ[sympy.Symbol("t", positive=True)]),
    ],
)
def test_the_weighting_still_governs_new_simplices(weights, ring):
    tree = tree_on(TRIANGLE, weights, ring)
    tree.insert([9], -inf, weight=11)
    tree.assign_filtration([0, 1, 2], inf)
    loaded = reloaded(tree)
    for each in (tree, loaded):
        each.insert([1, 2, 3, 9], 0.1)
    assert described(loaded) == described(tree)


def test_a_function_is_kept_as_its_values_and_the_empty_tree_as_itself():
    tree = tree_on(TRIANGLE, lambda simplex: 3 ** len(simplex))
    assert reloaded(tree) == tree
    assert reloaded(gw.WeightedSimplexTree()) == gw.WeightedSimplexTree()
    assert reloaded(gw.WeightedSimplexTree().diagram()).bars == ()


def test_files_of_version_1():
    tree = gw.load(VERSION_1 / "lcm.gwt")
    assert described(tree) == {
        (0,): (0, 1),
        (1,): (0, -(2**70)),
        (2,): (0, 3),
        (0, 1): (0, 2**70),
        (0, 2): (0, 3),
        (1, 2): (0, 3 * 2**70),
        (0, 1, 2): (inf, 15 * 2**70),
    }
    assert gw.load(VERSION_1 / "special.gwt") == filtration_l()
    assert gw.load(VERSION_1 / "mapping.gwt").weight([0, 1]) == x**2 / 2
    assert gw.load(VERSION_1 / "constant.gwt").weight([0, 1]) == 2 + sympy.I
    assert gw.load(VERSION_1 / "diagram.gwd").bars[:2] == ((1, 3, inf, 2), (1, 1, 3, 0))
    assert gw.load(VERSION_1 / "modulo2.gwd") == filtration_l().diagram(homology_coeff_field=2)


def test_a_failed_write_keeps_the_old_file(monkeypatch):
    filtration_l().save("file")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space left on device: 'file'"):
        tree_on(TRIANGLE).save("file")
    assert gw.load("file") == filtration_l()
    assert os.listdir() == ["file"]


def test_truncated_newer_and_foreign_files():
    data = (VERSION_1 / "lcm.gwt").read_bytes()
    cases = [(data[:size], "truncated") for size in range(0, len(data), 7)]
    cases += [
        (data.replace(b" 1\n", b" 3\n", 1), "newer format version 3; upgrade"),
        (b"0 0.1 0.2\n", "was not written"),
    ]
    for content, cause in cases:
        Path("file").write_bytes(content)
        with pytest.raises(ValueError, match=f"^file .*{cause}"):
            gw.load("file")


def write_with_checksum(body):
    Path("file").write_bytes(body + hashlib.sha256(body).digest())


def test_sizes_are_checked_before_anything_is_allocated():
    body = (VERSION_1 / "special.gwt").read_bytes()[:-32]
    for before, after in [
        (b'"shape": [4, 2]', b'"shape": [4000000000000, 2]'),
        (b'"dimension": 2', b'"dimension": 1e12'),
    ]:
        assert before in body
        write_with_checksum(body.replace(before, after))
        with pytest.raises(ValueError, match="damaged"):
            gw.load("file")


def mutated(value, rng):
    if isinstance(value, dict | list) and value and rng.random() < 0.9:
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = mutated(value[key], rng)
        return value
    return rng.choice([None, -1, 0, 3, 10**12, 0.5, "", "0x0", "QQ", "GF", "lcm", [], {}, [[1], "0x1"]])


@pytest.mark.parametrize("path", sorted([*VERSION_1.iterdir(), *VERSION_2.iterdir()]), ids=lambda path: path.name)
def test_fuzzed_files_load_whole_or_are_refused(path):
    rng, refused = random.Random(0), 0
    for _ in range(150):
        first, header, arrays = path.read_bytes()[:-32].split(b"\n", 2)
        arrays = bytearray(arrays)
        if rng.random() < 0.6:
            header = json.dumps(mutated(json.loads(header), rng)).encode()
        else:
            arrays[rng.randrange(len(arrays))] = rng.choice([0, 1, 5, 127, 255])
        write_with_checksum(b"\n".join([first, header, arrays]))
        try:
            result = gw.load("file")
        except ValueError as error:
            assert str(error).startswith("file is damaged")
            refused += 1
            continue
        assert reloaded(result) == result
        if isinstance(result, gw.WeightedSimplexTree):
            with suppress(gw.WeightError):
                assert result.homology(0).rank <= result.num_vertices()
    assert 0 < refused < 150


def test_files_of_version_2():
    tree, diagram = (gw.load(VERSION_2 / name) for name in ("labelled.gwt", "labelled.gwd"))
    assert tree.labels == diagram.labels == {"rim": 2, 7: 3, ("é", 0.5): 5}
    assert tree.diagram() == diagram
    assert diagram.threshold == 4.5
    assert tree.weight([0, 1]) == 6
    assert diagram.torsion(0, label=7).tolist() == [[2, 3]]
    assert "top dimension, 1, was left out" in repr(diagram)
    assert gw.load(VERSION_1 / "lcm.gwt").labels is None
    assert gw.load(VERSION_1 / "diagram.gwd").threshold == inf


@pytest.mark.parametrize("ring", RINGS)
@pytest.mark.parametrize("builder", [gw.RipsComplex, gw.CechComplex, gw.AlphaComplex])
@pytest.mark.parametrize("weighted", [True, False])
def test_a_builder_over_any_ring_can_be_pickled(builder, ring, weighted):
    domain, factors = RINGS[ring]
    weights = [1, factors[0], 1, factors[-1]] if weighted else None
    original = builder(points=[[0, 0], [1, 0.1], [2, 0], [1, 3]], vertex_weights=weights, ring=domain)
    diagram = original.diagram()  # what this leaves in caches must not get in the way
    tree = original.create_simplex_tree()
    assert tree.weight([1]) == (domain.to_sympy(domain.convert(factors[0])) if weighted else 1)
    loaded = pickle.loads(pickle.dumps(original))
    assert loaded.diagram() == diagram
    assert described(loaded.create_simplex_tree()) == described(tree)
