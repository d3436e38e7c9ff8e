"""The triangulation against GUDHI's, and on degenerate points against its definition."""

import gudhi
import numpy as np
import pytest
from helpers.awkward import KINDS, awkward_points
from helpers.samples import cloud
from helpers.spheres import power, volume

from gudhi_weighted.geometry import delaunay
from gudhi_weighted.geometry.delaunay import Framed, Inserter, Mesh
from gudhi_weighted.geometry.predicates import Probe
from gudhi_weighted.runtime.workers import Workers


def triangulated(points, guard=lambda rows: None):
    framed = Framed.of(points)
    inserter = Inserter(framed, guard, Workers())
    inserter.insert(framed.insertion_order())
    return framed, inserter


@pytest.mark.parametrize("dimension", [2, 3])
def test_generic_points_have_gudhis_triangulation(dimension, compiled):
    framed, inserter = triangulated(cloud(3_000, dimension))
    ours = np.sort(inserter.mesh.vertices[inserter.mesh.simplices()], axis=1)
    tree = gudhi.AlphaComplex(points=framed.points, precision="exact").create_simplex_tree()
    theirs = [simplex for simplex, _ in tree.get_simplices() if len(simplex) == dimension + 1]
    assert sorted(ours.tolist()) == sorted(theirs)


@pytest.mark.parametrize(("dimension", "count"), [(2, 24), (3, 14)])
@pytest.mark.parametrize("kind", KINDS)
def test_every_sphere_is_empty_and_the_frame_is_filled(kind, dimension, count, either_way):
    framed, inserter = triangulated(awkward_points(kind, count, dimension, 3))
    points, mesh = framed.points, inserter.mesh
    volumes = [volume(points[simplex]) for simplex in mesh.vertices[mesh.simplices()]]
    assert min(volumes) > 0
    assert sum(volumes) == volume(points[: dimension + 1])
    for simplex in mesh.simplices():
        for facet, across in enumerate(mesh.neighbours[simplex]):
            own = set(np.delete(mesh.vertices[simplex], facet))
            if across < 0:
                assert max(own) <= dimension
                continue
            # In a triangulation, spheres that miss their neighbours' corners miss all points.
            assert own == set(np.delete(mesh.vertices[across >> 2], across & 3))
            assert power(points[mesh.vertices[simplex]], points[mesh.vertices[across >> 2, across & 3]]) <= 0
    assert (points[inserter.twins] == points).all()
    assert set(inserter.twins) == set(mesh.vertices[mesh.simplices()].ravel())
    assert len(set(inserter.twins)) == len(np.unique(points, axis=0))


@pytest.mark.parametrize("points", [[[0, 0]], [[1e149, 0], [1e149, 5e-324]], [[-3, 7, 2]] * 3, cloud(9) * 1e-300])
def test_the_frame_is_far_from_any_cloud(points):
    points = np.array(points, float)
    frame = Framed.of(points).points[: points.shape[1] + 1]
    assert np.abs(frame[:, None] - points).max(axis=2).min() > 10 * np.ptp(points, axis=0).max()
    for point in points:
        assert all(volume(frame, i, point, 0 * point) > 0 for i in range(len(frame)))


def test_a_mesh_grows_as_far_as_its_guard_allows(compiled):
    steps = np.linspace(-1, 1, 80)[:, None]
    skew_lines = np.vstack([steps * [1, 0, 0], steps * [0, 1, 0] + [0, 0, 1]])
    asked = []
    _, inserter = triangulated(skew_lines, asked.append)
    assert max(asked) >= len(inserter.mesh.simplices()) >= 79**2 > asked[0]


def test_no_mesh_outgrows_its_numbers():
    with pytest.raises(MemoryError, match="at most 268,435,456 simplices"):
        Mesh.empty(4, 2**29)


@pytest.mark.parametrize("dimension", [2, 3])
def test_an_insertion_waits_for_room_for_all_it_makes(dimension):
    framed = Framed.of(cloud(1, dimension))
    for capacity, fits in [(dimension + 1, False), (dimension + 2, True)]:
        mesh = Mesh.empty(dimension + 1, capacity)
        delaunay.restart(mesh)
        count = delaunay.find_conflicts(mesh, Probe.of(framed.points, 1.0), dimension + 1)
        assert count == 1
        assert delaunay.replace_conflicts(mesh, dimension + 1, count) == fits
