"""The command's job of the diagram, with the permutation test if one is asked for, and the files that it writes."""

from argparse import Namespace
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from ..diagrams.bar import Bar, kind_of
from ..diagrams.diagram import WeightedDiagram, contents_of
from ..errors import LongInteger
from ..files.exports import finite_or_none, for_spreadsheet, write_document, write_pers, write_rows
from ..readers.reading import Reading
from ..runtime.progress import on_workers
from ..significance.criterion import Criterion
from ..significance.outcome import Outcome
from ..significance.result import PermutationTest, is_of_pairs, judges_bars, outcomes_of, rows_of, summary_text
from ..significance.shuffles import primes_to_test, run_test
from . import pictures
from .messages import as_flag, errors_about
from .options import chosen_seed, named_by_only
from .weighted_input import weighted_input

_MAY_NOT_BE_FINITE = ("birth", "death", "significant", "enrichment", "statistic")


def run(options: Namespace, table: Reading) -> None:
    """Compute, write the files, and print the summary."""
    dimension = len(table.coordinates or ())
    if options.plot_cycles and dimension not in (2, 3):
        raise ValueError(f"--plot-cycles needs 2 or 3 coordinates, and there are {dimension}")
    given = weighted_input(options, table, options.max_dimension)
    weighted, top = given.weighted, given.top
    tested_dimension = min(top, 1)
    seed = chosen_seed(options)
    criterion = Criterion(options.statistic or "longest", options.alternative or "greater")

    with errors_about(table):
        test = None
        if options.permutations:  # first, since it may be refused
            only = named_by_only(options, primes_to_test(weighted, options.pairs))
            test = run_test(
                weighted,
                tested_dimension,
                options.permutations,
                criterion,
                options.pairs,
                table.strata,
                only,
                seed,
                options.jobs,
            )
        diagram = on_workers(partial(weighted.diagram, top, None, options.min_persistence or 0.0), None, options.jobs)

    if options.output:
        facts = dict(given.facts)
        if test is not None:
            facts |= {"seed": seed, **criterion._asdict()}
        if options.strata_column is not None:
            facts["strata"] = options.strata_column
        _write_bars(Path(options.output), diagram, test, facts)
    if options.plot:
        pictures.draw_diagram(Path(options.plot), diagram, test, top)
    if options.plot_cycles:
        of_bars = test if criterion.judges_bars else None
        pictures.draw_cycles(Path(options.plot_cycles), table.points, weighted, diagram, of_bars, tested_dimension)

    lines = [*given.lines, "", str(diagram)]
    if test is not None:
        lines += ["", summary_text(test, as_flag), f"The seed was {seed}."]
    print("\n".join(lines), flush=True)


def _write_bars(path: Path, diagram: WeightedDiagram, test: PermutationTest | None, facts: dict[str, Any]) -> None:
    """In the format of the file's ending. Only JSON has room for the `facts` about the run."""
    suffix = path.suffix.lower()
    if suffix == ".pers":
        write_pers(path, diagram.to_gudhi())
    elif suffix == ".gwd":
        diagram.save(path)
    elif suffix == ".csv":
        columns = ["dimension", "birth", "death", "kind", "order", "labels", *_more_columns(diagram, test)]
        rows = [
            row | {name: for_spreadsheet(row.get(name)) for name in ("labels", "around")}
            for row in _rows(diagram, test)
        ]
        write_rows(path, columns, ([row.get(name) for name in columns] for row in rows))
    else:
        columns = ["dimension", "birth", "death", "order", "labels", *_more_columns(diagram, test)]
        bars = [{name: finite_or_none(row.get(name)) for name in columns} for row in _rows(diagram, test)]
        write_document(path, facts | _facts_of(diagram, test) | {"bars": bars})


def _more_columns(diagram: WeightedDiagram, test: PermutationTest | None) -> list[str]:
    columns = []
    if test is not None:
        columns = ["pvalue", "around"] if is_of_pairs(test) else ["pvalue"]
    return [*columns, "cut_off"] if diagram.threshold < inf else columns


def _rows(diagram: WeightedDiagram, test: PermutationTest | None) -> list[dict[str, Any]]:
    bars, names = contents_of(diagram).labelled_bars(diagram.labels)
    cut_off = contents_of(diagram).cut_off(bars)
    rows = [
        _row(bar, kind=kind_of(bar), labels=labels, cut_off=is_cut_off)
        for bar, labels, is_cut_off in zip(bars, names, cut_off, strict=True)
    ]
    if test is not None and is_of_pairs(test):  # each pair was tested on its own points, and has bars of its own
        for (label, around), outcome in outcomes_of(test).items():
            for bar, pvalue in _bars_with_pvalues(outcome):
                rows.append(
                    _row(bar, kind="pair", labels=label, pvalue=pvalue, around=around, cut_off=bar.death == inf)
                )
    elif test is not None and judges_bars(test):
        pvalues = _least_pvalues(test)
        for bar, row in zip(bars, rows, strict=True):
            row["pvalue"] = pvalues.get(bar[:3]) if bar.order else None
    return rows


def _row(bar: Bar, **more: Any) -> dict[str, Any]:
    """An order is text, since many readers round large numbers."""
    return {**bar._asdict(), "order": str(LongInteger(bar.order)), **more}


def _least_pvalues(test: PermutationTest) -> dict[tuple[Any, ...], float]:
    """By dimension and ends. A bar with several labels was tested for each."""
    least: dict[tuple[Any, ...], float] = {}
    for outcome in outcomes_of(test).values():
        for bar, pvalue in _bars_with_pvalues(outcome):
            least[bar[:3]] = min(pvalue, least.get(bar[:3], 1.0))
    return least


def _bars_with_pvalues(outcome: Outcome) -> list[tuple[Bar, Any]]:
    bars = outcome.longest(len(outcome.lengths))
    pvalues = outcome.pvalues(outcome.lengths).tolist() if outcome.criterion.judges_bars else [None] * len(bars)
    return list(zip(bars, pvalues, strict=True))


def _facts_of(diagram: WeightedDiagram, test: PermutationTest | None) -> dict[str, Any]:
    facts: dict[str, Any] = {"primes": diagram.labels or {}, "threshold": finite_or_none(diagram.threshold)}
    if test is not None:
        facts["test"] = {"dimension": test.dimension, "permutations": test.n_permutations, "results": _results(test)}
    return facts


def _results(test: PermutationTest) -> list[dict[str, Any]]:
    """The rows of the test's summary, each with its statistics under the shuffles."""
    results = []
    for row, outcome in zip(rows_of(test), outcomes_of(test).values(), strict=True):
        result = row | {name: finite_or_none(row[name]) for name in _MAY_NOT_BE_FINITE}
        result["null"] = [finite_or_none(length) for length in outcome.null]
        results.append(result)
    return results
