"""The files of bars that the command writes."""

from pathlib import Path
from typing import Any

from ..diagrams.bar import Bar, kind_of
from ..diagrams.diagram import WeightedDiagram, contents_of
from ..files.exports import LabelledBar, write_csv, write_json, write_pers
from ..files.records import finite_or_none
from ..significance.outcome import Outcome
from ..significance.result import PermutationTest, outcomes_of, rows_of


def write_bars(path: Path, diagram: WeightedDiagram, test: PermutationTest | None, facts: dict[str, Any]) -> None:
    """In the format of the file's ending. Only JSON has room for the `facts` about the run."""
    suffix = path.suffix.lower()
    if suffix == ".pers":
        write_pers(path, diagram.to_gudhi())
    elif suffix == ".gwd":
        diagram.save(path)
    elif suffix == ".csv":
        write_csv(path, _rows(diagram, test), _test_columns(test))
    else:
        write_json(path, _rows(diagram, test), facts | _facts_of(diagram, test))


def _test_columns(test: PermutationTest | None) -> list[str]:
    if test is None:
        return []
    if _is_of_pairs(test):
        return ["pvalue", "around"]
    return ["pvalue"]


def _is_of_pairs(test: PermutationTest) -> bool:
    return any(around is not None for _, around in outcomes_of(test))


def _rows(diagram: WeightedDiagram, test: PermutationTest | None) -> list[LabelledBar]:
    bars, names = contents_of(diagram).labelled_bars(diagram.labels)
    named = zip(bars, names, strict=True)
    if test is None:
        return [LabelledBar(bar, kind_of(bar), labels, {}) for bar, labels in named]
    if _is_of_pairs(test):  # each pair was tested on its own points, so its bars are not the diagram's
        untested = [LabelledBar(bar, kind_of(bar), labels, {"pvalue": None, "around": None}) for bar, labels in named]
        return untested + _rows_of_pairs(test)
    pvalues = _least_pvalues(test)
    return [
        LabelledBar(bar, kind_of(bar), labels, {"pvalue": pvalues.get(bar[:3]) if bar.order else None})
        for bar, labels in named
    ]


def _rows_of_pairs(test: PermutationTest) -> list[LabelledBar]:
    rows = []
    for (label, around), outcome in outcomes_of(test).items():
        for bar, pvalue in _bars_with_pvalues(outcome):
            rows.append(LabelledBar(bar, "pair", label, {"pvalue": pvalue, "around": around}))
    return rows


def _least_pvalues(test: PermutationTest) -> dict[tuple[Any, ...], float]:
    """By dimension and ends. A bar with several labels was tested for each."""
    least: dict[tuple[Any, ...], float] = {}
    for outcome in outcomes_of(test).values():
        for bar, pvalue in _bars_with_pvalues(outcome):
            least[bar[:3]] = min(pvalue, least.get(bar[:3], 1.0))
    return least


def _bars_with_pvalues(outcome: Outcome) -> list[tuple[Bar, float]]:
    bars = outcome.longest(len(outcome.lengths))
    pvalues = outcome.pvalues(outcome.lengths).tolist()
    return list(zip(bars, pvalues, strict=True))


def _facts_of(diagram: WeightedDiagram, test: PermutationTest | None) -> dict[str, Any]:
    facts: dict[str, Any] = {"primes": diagram.labels or {}, "threshold": finite_or_none(diagram.threshold)}
    if test is not None:
        facts["test"] = {"dimension": test.dimension, "permutations": test.n_permutations, "results": _results(test)}
    return facts


def _results(test: PermutationTest) -> list[dict[str, Any]]:
    """The rows of the test's summary, each with its longest lengths under the shuffles."""
    results = []
    for row, outcome in zip(rows_of(test), outcomes_of(test).values(), strict=True):
        result = dict(row)
        result["birth"] = finite_or_none(row["birth"])
        result["death"] = finite_or_none(row["death"])
        result["enrichment"] = finite_or_none(row["enrichment"])
        result["null"] = [finite_or_none(length) for length in outcome.null]
        results.append(result)
    return results
