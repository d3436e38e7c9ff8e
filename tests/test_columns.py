"""Every kind of column and table, through every public argument that takes one."""

import array
import datetime
from collections import UserString, deque

import anndata
import gudhi
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sympy
from scipy.spatial.distance import pdist, squareform

import gudhi_weighted as gw
from gudhi_weighted.sklearn import WeightedPersistence

POINTS = np.array([[0, 0], [8, 0], [4, 8], [4, 3], [9, 9], [1, 7]])
SQUARE = squareform(pdist(POINTS))
WEIGHTS = [1, 3, 1, 2, 3, 4]
LABELS = ["rim", "rim", "rim", "core", "far", "rim"]
CYCLE = {(0, 1): 1, (1, 2): 1, (0, 2): -1}
DATES = np.array(["2020-01-02", "2020-01-01", "2021-01-01", "2020-01-01"], "M8[ns]")


def read_only(values):
    frozen = np.array(values)
    frozen.flags.writeable = False
    return frozen


def in_two_dictionaries(values):
    return pa.chunked_array(
        [pa.array(part, pa.array(values).type).dictionary_encode() for part in (values[:1], values[1:])]
    )


def backed_by_arrow(column):
    return pd.Series(pd.arrays.ArrowExtensionArray(column))


# Each makes a column from a list. Those with gaps take None for what is missing.
WITH_GAPS = {
    "list": list,
    "tuple": tuple,
    "NumPy objects": lambda values: np.array(values, object),
    "masked": lambda values: np.ma.array(
        [values[0] if v is None else v for v in values], mask=[v is None for v in values]
    ),
    "pandas nullable": lambda values: pd.Series(pd.array(values)),
    "pandas array": pd.array,
    "pandas Arrow": lambda values: backed_by_arrow(pa.array(values)),
    "polars": pl.Series,
    "pyarrow": pa.array,
    "pyarrow chunks": lambda values: pa.chunked_array([values[:1], values[1:]], pa.array(values).type),
}
CATEGORICAL = {
    "pandas Categorical": pd.Categorical,
    "pandas category": lambda values: pd.Series(pd.Categorical(values)),
    "pandas Arrow dictionary": lambda values: backed_by_arrow(in_two_dictionaries(values)),
    "pyarrow dictionary": lambda values: pa.array(values).dictionary_encode(),
    "pyarrow dictionaries": in_two_dictionaries,
}
WITH_GAPS |= CATEGORICAL
COLUMNS = WITH_GAPS | {"NumPy": np.array, "read-only": read_only, "pandas": pd.Series, "pandas Index": pd.Index}


def by_name(rows):
    return {f"c{place}": list(column) for place, column in enumerate(zip(*rows, strict=True))}


# Each makes a table from a list of rows.
TABLES_WITH_GAPS = {
    "lists": list,
    "NumPy objects": lambda rows: np.array(rows, object),
    "pandas": lambda rows: pd.DataFrame(by_name(rows)),
    "pandas nullable": lambda rows: pd.DataFrame({name: pd.array(column) for name, column in by_name(rows).items()}),
    "pandas Arrow": lambda rows: pa.table(by_name(rows)).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda rows: pl.DataFrame(by_name(rows)),
    "pyarrow": lambda rows: pa.table(by_name(rows)),
    "pyarrow batch": lambda rows: pa.record_batch(by_name(rows)),
}
CATEGORICAL_TABLES = {
    "pandas categories": lambda rows: pd.DataFrame(by_name(rows)).astype("category"),
    "pyarrow dictionaries": lambda rows: pa.table({n: in_two_dictionaries(c) for n, c in by_name(rows).items()}),
}
TABLES = TABLES_WITH_GAPS | CATEGORICAL_TABLES | {"NumPy": np.array, "read-only": read_only}


def plain_tree():
    return gudhi.RipsComplex(points=POINTS).create_simplex_tree(2)


def answers(builder):
    return builder.diagram(), builder.labels


def transformed(sample, **options):
    transformer = WeightedPersistence([0, 1], complex="rips", **options)
    return [bars.tolist() for bars in transformer.fit_transform([sample])[0]], transformer.labels_


def drawn(axes):
    legend = axes.get_legend()
    names = [text.get_text() for text in legend.get_texts()] if legend else []
    return names, [(line.get_xydata().tobytes(), line.get_color()) for line in axes.lines]


def batch(vertex_array, filtrations):
    tree = gw.WeightedSimplexTree()
    tree.insert_batch(vertex_array, filtrations)
    return tree


def mapped(vertex_map):
    tree = gw.WeightedSimplexTree(plain_tree())
    return dict(gw.WeightedSimplicialMap(tree, tree, vertex_map).vertex_map)


def searched(points=POINTS, labels=LABELS, **options):
    found = gw.find_regions(points, labels, n_neighbors=1, gap=np.inf, alpha=0.9, n_permutations=9, seed=0, **options)
    return found.regions, repr(found), found.by_label().to_csv()


def shuffled(source, strata):
    return gw.permutation_test(source, 0, n_permutations=3, strata=strata, seed=0)


def listed_labels(labels):
    weights, primes = gw.label_weights(labels)
    return weights.tolist(), repr(primes)  # the labels must be plain, and not only equal to plain ones


TAKE_WEIGHTS = {
    "RipsComplex": lambda w: answers(gw.RipsComplex(points=POINTS, vertex_weights=w)),
    "CechComplex": lambda w: answers(gw.CechComplex(points=POINTS, vertex_weights=w)),
    "AlphaComplex": lambda w: answers(gw.AlphaComplex(POINTS, vertex_weights=w)),
    "AlphaComplex weights": lambda w: answers(gw.AlphaComplex(POINTS, w)),
    "WeightedSimplexTree": lambda w: gw.WeightedSimplexTree(plain_tree(), w),
    "product_weighting": lambda w: gw.WeightedSimplexTree(plain_tree(), gw.product_weighting(w)),
    "lcm_weighting": lambda w: gw.WeightedSimplexTree(plain_tree(), gw.lcm_weighting(w)),
    "special_point_weighting": lambda w: gw.special_point_weighting(w, 1),
    "quantize_weights": lambda w: gw.quantize_weights(w, 3).tolist(),
    "insert_batch": lambda w: batch([range(6)], w),
    "WeightedSimplicialMap": mapped,
    "plot_cycle": lambda w: drawn(gw.plot_cycle(POINTS, CYCLE, vertex_weights=w)),
}
TAKE_LABELS = {
    "RipsComplex": lambda labels: answers(gw.RipsComplex(points=POINTS, labels=labels)),
    "CechComplex": lambda labels: answers(gw.CechComplex(points=POINTS, labels=labels)),
    "AlphaComplex": lambda labels: answers(gw.AlphaComplex(POINTS, labels=labels)),
    "WeightedSimplexTree": lambda labels: answers(gw.WeightedSimplexTree(plain_tree(), labels=labels)),
    "find_regions": lambda labels: searched(labels=labels),
    "label_weights": listed_labels,
    "plot_cycle": lambda labels: drawn(gw.plot_cycle(POINTS, CYCLE, labels=labels)),
}
TAKE_NAMES = {
    "find_regions, samples": lambda names: searched(samples=names),
    "find_regions, strata": lambda names: searched(strata=names),
    "permutation_test, strata": lambda names: shuffled(gw.RipsComplex(points=POINTS, labels=LABELS), names),
    "permutation_test on a tree, strata": lambda names: shuffled(gw.WeightedSimplexTree(plain_tree(), WEIGHTS), names),
}
TAKE_POINTS = {
    "find_regions": lambda points: searched(points=points),
    "RipsComplex": lambda points: answers(gw.RipsComplex(points=points)),
    "CechComplex": lambda points: answers(gw.CechComplex(points=points)),
    "AlphaComplex": lambda points: answers(gw.AlphaComplex(points)),
    "transformer": lambda points: transformed((points, WEIGHTS)),
    "plot_cycle": lambda points: drawn(gw.plot_cycle(points, CYCLE)),
}
TAKE_DISTANCES = {
    "RipsComplex": lambda square: answers(gw.RipsComplex(distance_matrix=square)),
    "CechComplex": lambda square: answers(gw.CechComplex(distance_matrix=square)),
    "transformer": lambda square: transformed((square, WEIGHTS), input_type="full distance matrix"),
    "create_from_array": gw.WeightedSimplexTree.create_from_array,
}


def wrong_forms(take, forms, values):
    """The forms that give another result than the plain values do."""
    expected = take(values)
    return [name for name, make in forms.items() if take(make(values)) != expected]


@pytest.mark.parametrize("argument", TAKE_WEIGHTS)
def test_columns_of_numbers(argument):
    assert wrong_forms(TAKE_WEIGHTS[argument], COLUMNS, WEIGHTS) == []


@pytest.mark.parametrize(
    "labels", [LABELS, [label.encode() for label in LABELS], [0, 2, 0, 1, 2, 0]], ids=["text", "bytes", "numbers"]
)
@pytest.mark.parametrize("argument", TAKE_LABELS)
def test_columns_of_labels(argument, labels):
    assert wrong_forms(TAKE_LABELS[argument], COLUMNS, labels) == []


@pytest.mark.parametrize("names", [list("aaaabb"), [7, 7, 7, 7, 0, 0]], ids=["text", "numbers"])
@pytest.mark.parametrize("argument", TAKE_NAMES)
def test_columns_of_samples_and_strata(argument, names):
    assert wrong_forms(TAKE_NAMES[argument], COLUMNS, names) == []


@pytest.mark.parametrize("argument", TAKE_POINTS)
def test_tables_of_points(argument):
    integers_beside_floats = [[x, y + 0.5] for x, y in POINTS.tolist()]
    assert wrong_forms(TAKE_POINTS[argument], TABLES, integers_beside_floats) == []


@pytest.mark.parametrize("argument", TAKE_DISTANCES)
def test_tables_of_distances(argument):
    assert wrong_forms(TAKE_DISTANCES[argument], TABLES, SQUARE.tolist()) == []


def test_a_table_of_vertices():
    assert wrong_forms(lambda vertices: batch(vertices, [1, 2, 3]), TABLES, [[0, 1, 2], [1, 2, 3]]) == []


def test_a_column_of_condensed_distances():
    assert wrong_forms(TAKE_DISTANCES["RipsComplex"], COLUMNS, pdist(POINTS).tolist()) == []


@pytest.mark.parametrize(
    "values", [WEIGHTS, LABELS, [label.encode() for label in LABELS]], ids=["weights", "text", "bytes"]
)
def test_samples_of_the_transformer(values):
    columns = {name: make for name, make in COLUMNS.items() if values is not WEIGHTS or name not in CATEGORICAL}
    assert wrong_forms(lambda column: transformed((POINTS, column)), columns, values) == []
    rows = [[*point, value] for point, value in zip(POINTS.tolist(), values, strict=True)]
    assert transformed(rows) == transformed((POINTS, values))
    assert wrong_forms(transformed, TABLES_WITH_GAPS | {"NumPy": np.array, "read-only": read_only}, rows) == []


def test_categories_of_numbers_are_labels_to_the_transformer():
    clusters = [0, 2, 0, 1, 2, 0]
    expected, _ = transformed((POINTS, list("acabca")))
    rows = np.column_stack([POINTS, clusters]).tolist()
    samples = [(POINTS, make(clusters)) for make in CATEGORICAL.values()]
    samples += [make(rows) for make in CATEGORICAL_TABLES.values()]
    samples.append(pd.DataFrame(POINTS).assign(cluster=pd.Categorical(clusters)))
    for sample in samples:
        assert transformed(sample) == (expected, {0: 2, 1: 3, 2: 5})


@pytest.mark.parametrize("kind", [pl.Categorical, pl.Enum(["unused", "rim", "far", "core"])])
def test_the_categories_of_polars(kind):
    column = pl.Series(LABELS, dtype=kind)
    assert listed_labels(column) == listed_labels(LABELS)
    assert transformed(pl.DataFrame(POINTS).with_columns(kind=column)) == transformed((POINTS, LABELS))


@pytest.mark.parametrize("form", WITH_GAPS)
def test_a_gap_in_a_column_is_named(form):
    make = WITH_GAPS[form]
    for labels in (["a", "b", None, "a", "b", "a"], [1, 2, None, 1, 2, 1]):
        for take in TAKE_LABELS.values():
            with pytest.raises(gw.WeightError, match="the label in row 2 is missing"):
                take(make(labels))
    with pytest.raises(gw.WeightError, match="in sample 0: the label in row 1 is missing"):
        transformed((POINTS[:2], make(["a", None])))
    numbers = make([1, 2, None])
    with pytest.raises(gw.WeightError, match="the weight of vertex 2"):
        gw.RipsComplex(points=POINTS[:3], vertex_weights=numbers)
    with pytest.raises(gw.WeightError, match="the value in row 2 is missing"):
        gw.quantize_weights(numbers, 2)


@pytest.mark.parametrize("form", TABLES_WITH_GAPS | CATEGORICAL_TABLES)
def test_a_gap_in_a_table_is_named(form):
    points = TABLES[form]([[0, 0.5], [1, 1.5], [None, 2.5]])
    for take in TAKE_POINTS.values():
        with pytest.raises(ValueError, match="the point in row 2 has nan in column 0"):
            take(points)
    with pytest.raises(TypeError, match="a vertex must be an integer"):
        batch(TABLES[form]([[0, 1], [None, 2]]), [1, 2])


def test_large_integers_are_not_rounded():
    def take(column):
        return gw.RipsComplex(points=[[0], [1], [2]], vertex_weights=column).homology(0, at=1)

    weights = [1, 3**39, 1]
    assert take(weights) == gw.Module(1, [3**39])
    assert wrong_forms(take, COLUMNS, weights) == []
    assert take([1.0, 3**99, 1]) == take(pd.Series([1, 3**99, 1])) == gw.Module(1, [3**99])
    assert take(pl.Series([1, 3**70, 1], dtype=pl.Int128)) == gw.Module(1, [3**70])
    rows = [[0.5, 1], [1.5, 3**39], [2.5, 1]]
    assert wrong_forms(transformed, TABLES_WITH_GAPS, rows) == []
    assert transformed(rows) == transformed(([[0.5], [1.5], [2.5]], weights))


@pytest.mark.filterwarnings("ignore:the matrix subclass")
def test_rarer_tables():
    forms = {
        "np.matrix": np.matrix,
        "masked": np.ma.array,
        "SymPy": sympy.Matrix,
        "rows of array.array": lambda rows: [array.array("d", row) for row in rows],
        "memoryview": lambda rows: memoryview(np.array(rows)),
        "ctypes": lambda rows: np.ctypeslib.as_ctypes(np.array(rows)),
        "deque": deque,
        "text": lambda rows: np.array(rows).astype(str),
        "text beside numbers": lambda rows: [[str(first), *rest] for first, *rest in rows],
        "polars struct": lambda rows: pl.DataFrame(by_name(rows)).to_struct(),
        "polars lists": pl.Series,
        "pyarrow lists": pa.array,
    }
    for argument in ("RipsComplex", "transformer"):
        assert wrong_forms(TAKE_POINTS[argument], forms, POINTS.tolist()) == []
    del forms["polars struct"]
    assert wrong_forms(TAKE_DISTANCES["RipsComplex"], forms, SQUARE.round().tolist()) == []
    assert gw.AlphaComplex([[2**70, 0.5]]).get_point(0) == [2.0**70, 0.5]


def test_rarer_columns():
    forms = {
        "array.array": lambda values: array.array("i", values),
        "bytearray": bytearray,
        "deque": deque,
        "SymPy": lambda values: list(sympy.Matrix(values)),
        "sparse": lambda values: pd.Series(values, dtype="Sparse[int]"),
    }
    assert wrong_forms(TAKE_WEIGHTS["RipsComplex"], forms, WEIGHTS) == []
    forms |= {"generator": iter, "bytes": bytes, "values": lambda values: dict(enumerate(values)).values()}
    assert wrong_forms(TAKE_LABELS["RipsComplex"], forms, WEIGHTS) == []


@pytest.mark.parametrize(
    ("labels", "least"),
    [
        ([(2, 1), (1, 9), (3, 0), (1, 9)], (1, 9)),
        (pd.MultiIndex.from_tuples([(2, 1), (1, 9), (3, 0), (1, 9)]), (1, 9)),
        (DATES, DATES[1]),
        (DATES.astype("M8[D]").tolist(), datetime.date(2020, 1, 1)),
        (DATES - DATES[1], 0),
        (pd.Series(DATES), pd.Timestamp("2020-01-01")),
        (pd.Series(DATES - DATES[1]), pd.Timedelta(0)),
        (pl.Series(DATES), datetime.datetime(2020, 1, 1)),
        ([UserString(letter) for letter in "baca"], "a"),
        (np.char.array(["b", "a ", "c", "a"]), "a"),
    ],
)
def test_rarer_labels(labels, least):
    weights, primes = gw.label_weights(labels)
    assert weights.tolist() == [3, 2, 5, 2]
    assert primes[least] == 2


def test_the_keys_of_a_mapping_are_in_an_order():
    assert gw.label_weights({"b": 0, "a": 0}.keys())[0].tolist() == [3, 2]


@pytest.mark.parametrize(
    "make", [np.array, pd.Series, pl.Series, pa.array, lambda d: pd.Series(d).dt.tz_localize("UTC")]
)
def test_dates_can_be_quantized(make):
    assert gw.quantize_weights(make(DATES), 3).tolist() == [2, 1, 4, 1]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_times_can_be_coordinates(make):
    assert gw.AlphaComplex(make({"t": DATES - DATES[1]})).get_point(0) == [86_400e9]


EVERY_ARGUMENT = {
    f"{name}, {what}": take
    for what, takers in [
        ("numbers", TAKE_WEIGHTS),
        ("labels", TAKE_LABELS),
        ("names", TAKE_NAMES),
        ("points", TAKE_POINTS),
        ("distances", TAKE_DISTANCES),
    ]
    for name, take in takers.items()
} | {
    "insert_batch, vertices": lambda vertices: batch(vertices, [1, 2]),
    "transformer, sample": transformed,
    "transformer, column": lambda column: transformed((POINTS, column)),
    "transformer, X": lambda X: WeightedPersistence().fit_transform(X),
}


@pytest.mark.parametrize("argument", EVERY_ARGUMENT)
def test_a_whole_anndata_is_refused_with_what_to_pass(argument):
    with pytest.raises(TypeError, match=r"a whole AnnData; give the points as in adata.obsm\['spatial'\]"):
        EVERY_ARGUMENT[argument](anndata.AnnData(SQUARE, obsm={"spatial": POINTS}))


@pytest.mark.parametrize("argument", ["RipsComplex", "transformer"])
def test_a_list_of_anndata_is_refused_too(argument):
    rows = list(anndata.AnnData(SQUARE))
    for take in (TAKE_POINTS[argument], TAKE_DISTANCES[argument], transformed):
        for collection in (rows, np.fromiter(rows, object)):
            with pytest.raises(TypeError, match="a whole AnnData"):
                take(collection)


def test_the_parts_of_an_anndata_are_taken():
    adata = anndata.AnnData(SQUARE, obsm={"spatial": POINTS})
    adata.obs["cell_type"] = pd.Categorical(LABELS)
    view = adata[:5]
    cech = gw.CechComplex(points=view.obsm["spatial"], labels=view.obs["cell_type"])
    assert answers(cech) == answers(gw.CechComplex(points=POINTS[:5], labels=LABELS[:5]))


def test_other_things_without_rows_are_refused():
    class Endless:
        def __len__(self):
            return 1  # with more, NumPy would fill the memory before this test could fail

        def __getitem__(self, row):
            return [self][row]

    for take in (TAKE_POINTS["RipsComplex"], TAKE_DISTANCES["RipsComplex"], transformed):
        with pytest.raises(TypeError, match="whose rows never end"):
            take(Endless())
        with pytest.raises(TypeError, match=r"call its collect\(\) first"):
            take(pl.DataFrame(SQUARE).lazy())


def test_a_column_may_have_any_name():
    frame = pd.DataFrame(POINTS, columns=["obsm", "collect"])
    assert gw.AlphaComplex(frame).get_point(1) == [8, 0]
