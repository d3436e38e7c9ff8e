"""The figures for many small inputs, with one thread on each side.

MOLECULES may name a table with the columns molecule, element, x, y and z, in place of the made-up ones.
"""

import os
import tracemalloc

import gudhi
import numpy as np
from scipy.ndimage import gaussian_filter
from timing import in_turns, print_table, seconds

import gudhi_weighted as gw

ELEMENTS = {"C": 0.46, "H": 0.4, "N": 0.075, "O": 0.045, "Cl": 0.012, "F": 0.008}
BOND = 1.4


def molecule(rng):
    """Each atom is bonded to one of the last few, and keeps clear of the others."""
    count = rng.integers(25, 49)
    atoms = [np.zeros(3)]
    while len(atoms) < count:
        step = rng.normal(size=3)
        atom = atoms[-rng.integers(1, min(len(atoms), 6) + 1)] + BOND * step / np.linalg.norm(step)
        if np.sum(np.linalg.norm(atoms - atom, axis=1) < 1.4 * BOND) == 1:
            atoms.append(atom)
    return np.array(atoms), rng.choice(list(ELEMENTS), count, p=list(ELEMENTS.values()))


def molecules(count=1_000):
    if "MOLECULES" not in os.environ:
        rng = np.random.default_rng(0)
        return [molecule(rng) for _ in range(count)]
    import pandas as pd

    groups = pd.read_csv(os.environ["MOLECULES"]).groupby("molecule")
    return [(atoms[["x", "y", "z"]].to_numpy(), atoms["element"].to_numpy(str)) for _, atoms in groups]


def transformed(samples, *dimensions, **options):
    from gudhi_weighted.sklearn import WeightedPersistence

    return lambda: WeightedPersistence(list(dimensions), weighting="lcm", **options).fit_transform(samples)


def rows(count, peer, contestants):
    calls = [peer, *contestants.values()]
    for call in calls:
        call()
    theirs, *ours = in_turns([lambda call=call: seconds(call) for call in calls], rounds=5)
    return [
        [name, f"{own / theirs:.2f}", f"{own / count * 1e3:.2f} ms"]
        for name, own in zip(contestants, ours, strict=True)
    ]


def many():
    from gudhi.sklearn import CechPersistence, RipsPersistence

    samples = molecules()
    clouds = [points for points, _ in samples]
    trees = [(gudhi.AlphaComplex(points=points).create_simplex_tree(), labels) for points, labels in samples]
    rng = np.random.default_rng(0)
    blurred = gaussian_filter(rng.random((2, 2_000, 28, 28)), (0, 0, 1.5, 1.5))
    images = list(zip(blurred[0], blurred[1] > np.quantile(blurred[1], 0.8), strict=True))

    def all_rows():
        rips = {
            "Rips to H_1, one label": transformed(samples, 0, 1, complex="rips", label="N"),
            "Rips to H_1, by label": transformed(samples, 0, 1, complex="rips", bars="by_label"),
            "Rips to H_1, marked": transformed(samples, 0, 1, complex="rips", bars="marked"),
            "A loop of RipsComplex": lambda: [
                gw.RipsComplex(points=p, labels=own).diagram(n_jobs=1) for p, own in samples
            ],
        }
        yield from rows(len(samples), lambda: RipsPersistence([0, 1]).fit_transform(clouds), rips)
        cech = {
            "Čech to H_2, one label": transformed(samples, 0, 1, 2, complex="cech", label="N"),
            "Čech to H_2, by label": transformed(samples, 0, 1, 2, complex="cech", bars="by_label"),
            "Alpha to H_2, by label": transformed(samples, 0, 1, 2, complex="alpha", bars="by_label"),
        }
        yield from rows(len(samples), lambda: CechPersistence([0, 1, 2]).fit_transform(clouds), cech)
        yield from rows(
            len(trees),
            lambda: [tree.persistence() for tree, _ in trees],
            {
                "A loop of trees": lambda: [
                    gw.WeightedSimplexTree(t, labels=own).persistence(n_jobs=1) for t, own in trees
                ]
            },
        )
        yield from rows(
            len(images),
            lambda: [gudhi.CubicalComplex(top_dimensional_cells=image).persistence() for image, _ in images],
            {"Images of 28², one label": transformed(images, 0, 1, input_type="top_dimensional_cells", label=True)},
        )

    print_table("Many small inputs, over GUDHI's unweighted call", ["Call", "Ratio", "Our time for each"], all_rows())


def many_more():
    samples = molecules()

    def row(times):
        work = transformed(samples * times, 0, 1, complex="rips", bars="by_label")
        (taken,) = in_turns([lambda: seconds(work)])
        tracemalloc.start()
        results = work()
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return [f"{len(results):,}", f"{taken:.2f} s", f"{kept / 2**20:.0f} MiB", f"{(peak - kept) / 2**20:.0f} MiB"]

    transformed(samples, 0, 1, complex="rips", bars="by_label")()
    print_table(
        "Rips by label, on ten times the samples", ["Samples", "Time", "Results", "Beyond those"], map(row, [1, 10])
    )


def classifier():
    """It needs MOLECULES, with a column `class` too."""
    if "MOLECULES" not in os.environ:
        return
    import pandas as pd
    from gudhi.representations import BettiCurve
    from gudhi.sklearn import RipsPersistence
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score

    samples = molecules()
    classes = pd.read_csv(os.environ["MOLECULES"]).groupby("molecule")["class"].first()
    curve = BettiCurve(predefined_grid=np.linspace(1, 7, 25))

    def vectors(results):
        return np.hstack([curve.fit_transform(list(column)) for column in zip(*results, strict=True)])

    def of_gudhi(clouds):
        nothing = [np.empty((0, 2))] * 2
        return vectors(
            [RipsPersistence([0, 1]).fit_transform([cloud])[0] if len(cloud) else nothing for cloud in clouds]
        )

    def of_ours(bars):
        return vectors(transformed(samples, 0, 1, complex="rips", bars=bars, label=list(ELEMENTS))())

    plain = of_gudhi([points for points, _ in samples])
    alone = [of_gudhi([points[labels == element] for points, labels in samples]) for element in ELEMENTS]
    features = {
        "Counts of the elements": np.array(
            [[np.sum(labels == element) for element in ELEMENTS] for _, labels in samples]
        ),
        "The unweighted diagram": plain,
        "That, and GUDHI's diagram of each element alone": np.hstack([plain, *alone]),
        "by_label": of_ours("by_label"),
        "marked": of_ours("marked"),
    }
    folds = RepeatedStratifiedKFold(n_splits=5, n_repeats=5, random_state=0)
    forest = RandomForestClassifier(300, random_state=0)
    scores = {
        name: cross_val_score(forest, own, classes, cv=folds, scoring="roc_auc", n_jobs=2)
        for name, own in features.items()
    }
    gains = {name: own - scores["The unweighted diagram"] for name, own in scores.items()}
    spread = "{0:.3f} ± {1:.3f}".format
    rows = ([name, *(spread(own[name].mean(), own[name].std()) for own in (scores, gains))] for name in features)
    print_table(
        "A classifier's AUC, with the deviation over 25 folds", ["Features", "AUC", "Over the unweighted"], rows
    )
