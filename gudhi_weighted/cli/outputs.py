"""The files of bars that the command writes."""

from math import isfinite
from pathlib import Path
from typing import Any

from ..diagrams.bar import Bar
from ..diagrams.diagram import WeightedDiagram, contents_of
from ..files.exports import LabelledBar, write_csv, write_json, write_pers
from ..significance.result import PermutationTest, outcomes_of, rows_of


def write_bars(path: Path, diagram: WeightedDiagram, test: PermutationTest | None, facts: dict[str, Any]) -> None:
    suffix = path.suffix.lower()
    if suffix == ".pers":
        return write_pers(path, diagram.to_gudhi())
    if suffix == ".gwd":
        return diagram.save(path)
    pvalues: dict[Bar, float] = {}
    of_pairs = []
    for (label, around), outcome in outcomes_of(test).items() if test else ():
        for bar, p in zip(
            outcome.longest(len(outcome.lengths)), outcome.pvalues(outcome.lengths).tolist(), strict=True
        ):
            if around is None:
                pvalues[bar] = min(p, pvalues.get(bar, 1.0))
            else:
                of_pairs.append(LabelledBar(bar, label, {"pvalue": p, "around": around}))
    columns = ["pvalue", "around"][
        : bool(test) + any(around is not None for _, around in (outcomes_of(test) if test else ()))
    ]
    rows = [
        LabelledBar(bar, names, dict.fromkeys(columns) | ({"pvalue": pvalues.get(bar)} if test else {}))
        for bar, names in zip(*contents_of(diagram).labelled_bars(diagram.labels), strict=True)
    ]
    if suffix == ".csv":
        return write_csv(path, rows + of_pairs, columns)
    facts = facts | {"primes": diagram.labels or {}, "threshold": _number(diagram.threshold)}
    if test:
        results = [
            row
            | {"birth": _number(row["birth"]), "death": _number(row["death"]), "null": list(map(_number, outcome.null))}
            for row, outcome in zip(rows_of(test), outcomes_of(test).values(), strict=True)
        ]
        facts["test"] = {"dimension": test.dimension, "permutations": test.n_permutations, "results": results}
    return write_json(path, rows + of_pairs, facts)


def _number(value: float) -> float | None:
    return value if isfinite(value) else None
