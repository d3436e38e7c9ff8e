"""Images and their weights, in the forms in which users have them, and what is refused."""

import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy
from helpers.images import CONSTRUCTIONS, TOP, VERTICES, ours, theirs

import gudhi_weighted as gw
from gudhi_weighted.runtime import memory
from gudhi_weighted.sklearn import WeightedPersistence

RNG = np.random.default_rng(0)
IMAGE = RNG.integers(100, size=(6, 7))
WEIGHTS = RNG.choice([1, 1, 2, 3], IMAGE.shape)


def read_only(array):
    copy = array.copy()
    copy.flags.writeable = False
    return copy


FORMS = {
    "Fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=1)[:, ::2],
    "backwards": lambda array: array[::-1].copy()[::-1],
    "read-only": read_only,
    "lists": np.ndarray.tolist,
    "frame": pd.DataFrame,
    "matrix": lambda array: array.view(np.matrix),
    "no mask": np.ma.array,
    "objects": lambda array: array.astype(object),
    **{
        kind: lambda array, kind=kind: array.astype(kind)
        for kind in ["u1", "i1", "u2", "u4", "u8", ">i2", ">f8", "f2", "f4", "g"]
    },
}


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_of_an_array_means_the_same(construction, form, either_way):
    expected = ours(construction, IMAGE, weights=WEIGHTS).diagram()
    assert ours(construction, form(IMAGE), weights=form(WEIGHTS)).diagram() == expected
    labelled = ours(construction, IMAGE, labels=form(WEIGHTS))
    assert labelled.labels == {1: 2, 2: 3, 3: 5}
    assert labelled.diagram() == ours(construction, IMAGE, weights=np.array([0, 2, 3, 5])[WEIGHTS]).diagram()


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("kind", [bool, np.uint8, np.int8, np.uint32, np.int64, np.uint64, np.float32])
def test_the_ends_of_a_type(construction, kind):
    if kind is bool:
        extremes = [False, True]
    else:
        limits = np.finfo(kind) if kind is np.float32 else np.iinfo(kind)
        extremes = [limits.min, limits.max, 1]
    image = np.random.default_rng(0).choice(np.array(extremes, kind), (8, 9))
    assert sorted(ours(construction, image).persistence()) == sorted(theirs(construction, image).persistence())


def test_later_changes_to_the_arrays_do_not_reach_the_complex():
    image, weights = IMAGE.astype(float), WEIGHTS.astype(np.int32)
    cubical = ours(VERTICES, image, weights=weights)
    image[:], weights[:] = 0, 1
    assert cubical.diagram() == ours(VERTICES, IMAGE, weights=WEIGHTS).diagram()


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_a_masked_pixel_is_not_there(construction):
    mask = np.random.default_rng(1).random(IMAGE.shape) < 0.2
    image = np.ma.masked_invalid(np.where(mask, np.nan, IMAGE))
    without = np.where(mask, np.inf, IMAGE)
    assert sorted(ours(construction, image).persistence()) == sorted(theirs(construction, without).persistence())
    expected = ours(construction, without, weights=np.where(mask, 0, WEIGHTS)).diagram()
    for weights in (WEIGHTS, np.ma.array(WEIGHTS, mask=mask), np.where(mask, np.nan, WEIGHTS)):
        assert ours(construction, image, weights=weights).diagram() == expected
    labels = np.where(mask, None, WEIGHTS)
    assert ours(construction, np.ma.array(IMAGE, mask=mask), labels=labels).labels == {1: 2, 2: 3, 3: 5}


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_an_image_that_is_masked_out_has_no_bars(construction):
    for cubical in (ours(construction, np.ma.masked_all((3, 3, 3))), ours(construction, IMAGE, weights=0 * WEIGHTS)):
        assert cubical.persistence() == []
        assert cubical.persistence(2, -1) == []
        assert cubical.remnants(1, through=True).bars == ()
        assert cubical.homology(0).rank == 0


def test_a_top_cell_of_weight_zero_still_gives_its_value_to_shared_faces():
    assert ours(TOP, [5, 0, 7], weights=[2, 0, 2]).diagram().free(0).tolist() == [[0, np.inf], [0, np.inf]]
    masked = np.ma.masked_equal([5, 0, 7], 0)
    assert ours(TOP, masked).diagram().free(0).tolist() == [[5, np.inf], [7, np.inf]]


def test_labels_of_any_type():
    names = np.array(["", "a", "b", "c"])[WEIGHTS]
    expected = ours(TOP, IMAGE, labels=WEIGHTS).diagram()
    for labels in (names, names.tolist(), names.astype(object), names.astype("S")):
        assert ours(TOP, IMAGE, labels=labels).diagram() == expected
    assert ours(TOP, IMAGE, labels=WEIGHTS == 2).labels == {False: 2, True: 3}


def test_many_distinct_weights():
    rng = np.random.default_rng(0)
    image = rng.random((12, 12))
    labels = np.arange(144).reshape(12, 12) // 2
    diagram = ours(VERTICES, image, labels=labels).diagram()
    for label in (7, 40, 71):
        alone = ours(VERTICES, image, weights=np.where(labels == label, 2, 1)).diagram()
        for k in (0, 1):
            assert diagram.torsion(k, label=label).tolist() == alone.torsion(k).tolist()


def with_entry(array, value):
    changed = array.astype(type(value) if isinstance(value, float) else object)
    changed[2, 3] = value
    return changed


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({}, ValueError, "exactly one of top_dimensional_cells, vertices and perseus_file"),
        ({TOP: IMAGE, VERTICES: IMAGE}, ValueError, "exactly one of"),
        ({TOP: IMAGE, "perseus_file": "image.txt"}, ValueError, "give nothing else"),
        ({TOP: []}, ValueError, r"shape \(0,\); it needs an axis, and a pixel along each"),
        ({TOP: 3}, ValueError, r"shape \(\)"),
        ({TOP: [[1, 2], [3]]}, ValueError, "rows of one length"),
        ({TOP: IMAGE * 1j}, ValueError, "complex"),
        ({TOP: [1, 2, 3], "dimensions": [2, 2]}, ValueError, r"shape \(3,\), and the dimensions are \[2, 2\]"),
        ({TOP: IMAGE, "dimensions": [7, 6]}, ValueError, r"the dimensions are \[7, 6\]"),
        ({TOP: [1, 2], "dimensions": [-2]}, ValueError, "at least 1"),
        ({TOP: with_entry(IMAGE, np.nan)}, gw.FiltrationError, r"pixel at \(2, 3\) is NaN.*masked_invalid"),
        ({TOP: IMAGE, "weights": WEIGHTS.T}, gw.WeightError, r"shape \(7, 6\), and the image \(6, 7\)"),
        ({TOP: IMAGE, "weights": WEIGHTS.ravel()}, gw.WeightError, "give them the image's shape"),
        ({TOP: IMAGE, "weights": 2}, gw.WeightError, r"shape \(\), and the image"),
        ({TOP: IMAGE, "labels": WEIGHTS[0]}, gw.WeightError, r"labels have the shape \(7,\)"),
        ({TOP: IMAGE, "weights": with_entry(WEIGHTS, 0.5)}, gw.WeightError, r"pixel at \(2, 3\) is 0.5"),
        ({TOP: IMAGE, "weights": with_entry(WEIGHTS, np.nan)}, gw.WeightError, r"pixel at \(2, 3\) is nan"),
        ({TOP: IMAGE, "weights": np.ma.masked_equal(WEIGHTS, 2)}, gw.WeightError, "give the image the same mask"),
        ({TOP: IMAGE, "weights": WEIGHTS > 1}, gw.WeightError, r"np.where\(mask, 2, 1\).*np.ma.array"),
        ({TOP: IMAGE, "labels": with_entry(WEIGHTS, None)}, gw.WeightError, r"pixel at \(2, 3\) is missing"),
        ({TOP: IMAGE, "labels": WEIGHTS, "weights": WEIGHTS}, ValueError, "not both"),
        ({TOP: IMAGE, "labels": WEIGHTS, "ring": sympy.QQ}, ValueError, "leave ring out"),
        ({TOP: IMAGE, "weights": WEIGHTS, "weighting": "product"}, ValueError, "needs vertices"),
        ({VERTICES: IMAGE, "weighting": "gcd"}, ValueError, "'product' or 'lcm'"),
        ({"perseus_file": "absent.txt"}, FileNotFoundError, "absent.txt"),
        ({"perseus_file": 3}, TypeError, "must be a path"),
    ],
)
def test_what_is_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        gw.CubicalComplex(**arguments)


@pytest.mark.parametrize("periodic", [None, True, [True], [True, False, True]])
def test_each_axis_is_periodic_or_not(periodic):
    with pytest.raises(ValueError, match="True or False for each of the 2 axes"):
        gw.PeriodicCubicalComplex(top_dimensional_cells=IMAGE, periodic_dimensions=periodic)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends before"),
        ("2\n3\n", "ends before"),
        ("x,y\n1,2\n", "must begin with the number of axes"),
        ("0\n", "must begin with the number of axes"),
        ("99999999999999\n1\n", "ends before"),
        ("2\n2\n2\n1\n2\n3\n", r"sizes \[2, 2\] and 3 values"),
        ("1\n0\n", r"sizes \[0\] and 0 values"),
        ("1\n2\n1\nx\n", "no number"),
        ("1\n2\n1\nnan\n", "is NaN"),
        ("1\n-2\n1\n2\n", "use PeriodicCubicalComplex"),
    ],
)
def test_faulty_perseus_files(text, message):
    Path("image.txt").write_text(text)
    with pytest.raises(ValueError, match=message):
        gw.CubicalComplex(perseus_file="image.txt")


@pytest.mark.parametrize("high", [1, 255, 65535])
@pytest.mark.parametrize("dtype", [np.uint16, float])
def test_a_mask_is_no_weights(high, dtype):
    with pytest.raises(gw.WeightError, match=f"only 0 and {high}, as in a mask.*np.ma.array"):
        ours(TOP, IMAGE, weights=(WEIGHTS > 1).astype(dtype) * high)


@pytest.mark.parametrize("nest", [list, lambda volume: [list(layer) for layer in volume]])
def test_a_list_of_masked_slices_keeps_its_masks(nest):
    random = np.random.default_rng(0)
    volume = np.ma.array(random.random((3, 4, 5)), mask=random.random((3, 4, 5)) < 0.3)
    labels = np.ma.array(random.integers(2, size=volume.shape), mask=volume.mask)
    expected = ours(TOP, volume, labels=labels).diagram()
    assert ours(TOP, nest(volume), labels=nest(labels)).diagram() == expected
    assert expected != ours(TOP, volume.data, labels=labels.data).diagram()
    with pytest.raises(gw.WeightError, match="some labels are masked, and their pixels are not"):
        ours(TOP, volume.data, labels=nest(labels))


def test_a_list_of_masked_points_is_refused():
    with pytest.raises(ValueError, match="row 1 has nan in column 0"):
        gw.RipsComplex(points=list(np.ma.masked_equal([[0, 1], [9, 2]], 9)))


def test_flat_and_shaped_arguments_are_refused_where_one_may_be_transposed():
    square = np.arange(9.0).reshape(3, 3)
    labels = square == 1
    flat = {TOP: square.ravel("F"), "dimensions": [3, 3]}
    with pytest.raises(gw.WeightError, match="one may be the other's transpose"):
        gw.CubicalComplex(**flat, labels=labels)
    with pytest.raises(gw.WeightError, match="one may be the other's transpose"):
        gw.CubicalComplex(**flat).sixpack(labels)
    with pytest.raises(gw.WeightError, match="give them the image's shape"):
        gw.CubicalComplex(top_dimensional_cells=square, dimensions=[3, 3], labels=labels.ravel())
    expected = ours(TOP, square, labels=labels)
    assert gw.CubicalComplex(**flat, labels=labels.ravel("F")).diagram() == expected.diagram()
    assert gw.CubicalComplex(**flat).sixpack(labels.ravel("F")) == expected.sixpack(labels)
    oblong = gw.CubicalComplex(top_dimensional_cells=square[:2].ravel("F"), dimensions=[2, 3], labels=labels[:2])
    assert oblong.diagram() == ours(TOP, square[:2], labels=labels[:2]).diagram()


@pytest.mark.parametrize("construction", [TOP, VERTICES])
def test_a_special_pixel_of_infinite_value_marks_nothing(construction):
    image = np.zeros((5, 9))
    image[2, 2], image[2, 6] = np.inf, 4
    labels = np.where(image > 0, "stain", "other")
    marks = ours(construction, image, labels=labels).remnants(1, through=True)
    assert marks.marked(label="stain").tolist() == [[0, 4]]
    assert marks.longest(label="stain").filled == 4
    assert marks.by_bar().query("death == inf")[["order", "labels"]].values.tolist() == [[1, ""]]
    assert "Of 2 unweighted bars, a remnant marks 1." in repr(marks)
    transformer = WeightedPersistence(1, input_type=construction, bars="marked", label=["stain"])
    assert transformer.transform([(image, labels)])[0][1].tolist() == [[0, 4]]


def test_a_mask_of_another_shape_is_no_subset():
    with pytest.raises(ValueError, match=r"shape \(7, 6\), and the image \(6, 7\)"):
        ours(TOP, IMAGE).sixpack(WEIGHTS.T == 2)


def test_pixels_are_not_shuffled():
    with pytest.raises(TypeError, match="shuffled pixels are no null model"):
        gw.permutation_test(ours(TOP, IMAGE, labels=WEIGHTS))


def test_each_stage_is_refused_if_it_will_not_fit(monkeypatch):
    rng = np.random.default_rng(0)
    noise = rng.random((100, 100, 100))
    monkeypatch.setattr(memory, "available", lambda: 10**8)
    with pytest.raises(MemoryError, match="an image of 100 × 100 × 100 pixels would take about"):
        ours(TOP, noise)
    with pytest.raises(MemoryError, match=r"cubes at which the image's topology changes would take.*smooth"):
        ours(TOP, noise[:75, :75, :75], labels=rng.integers(9, size=(75,) * 3)).diagram()
    flat = ours(TOP, np.zeros((60, 60, 60)))
    with pytest.raises(MemoryError, match=r"all 1,771,561 cubes of the image.*cycles and six-packs need them all"):
        flat.representative_cycles(flat.diagram().bars[0])


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit")
def test_a_huge_image_is_refused_before_it_is_copied():
    program = """if True:
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (4_096_000_000,) * 2)
        import numpy as np, gudhi_weighted as gw
        for shape in [(512,) * 3, (10**5,) * 2, (2,) * 30]:
            try:
                gw.CubicalComplex(top_dimensional_cells=np.broadcast_to(0.0, shape))
            except ValueError as error:
                print(error)
    """
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60, check=True)
    assert result.stdout.count("crop the image") == 3


def test_the_marks_of_an_instance_mask_say_first_what_they_will_cost():
    image = np.random.default_rng(0).random((600, 600))
    rows, columns = np.indices(image.shape) // 10
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # which also spares us the wait
        with pytest.raises(UserWarning, match=r"3,600 labels or primes .* roughly \d+ seconds.*np.where\(mask > 0"):
            ours(TOP, image, labels=60 * rows + columns).remnants(1, through=True)
        with pytest.raises(UserWarning, match="3,600 labels or primes"):
            ours(TOP, image, labels=60 * rows + columns).homology(1)
        assert len(ours(TOP, image, labels=60 * rows + columns).diagram().labels) == 3600
