"""The command's job of the diagram, with the permutation test if one is asked for."""

from argparse import Namespace
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from ..errors import quoted
from ..filtrations.kinds import LABELS_WITHOUT_WEIGHTING, ComplexOptions
from ..runtime.progress import on_workers
from ..significance.result import text_without_q
from ..significance.shuffles import primes_to_test, run_test
from ..weights.labels import label_weights
from . import outputs, pictures
from .inputs import Table
from .messages import as_flag, errors_about, input_lines, tell, warn
from .options import chosen_complex, chosen_seed, named_by_only

_MANY_LABELS = 200
_SCALES = {"alpha": "squared radii", "rips": "edge lengths", "cech": "diameters"}


def run(options: Namespace, table: Table) -> None:
    """Compute, write the files, and print the summary."""
    for doubt in table.warnings:
        warn(doubt)
    if options.plot_cycles and len(table.coordinates) not in (2, 3):
        raise ValueError(f"--plot-cycles needs 2 or 3 coordinates, and there are {len(table.coordinates)}")
    weighting = options.weighting or "product"
    threshold = inf if options.threshold is None else options.threshold
    chosen = ComplexOptions(chosen_complex(options), weighting, threshold, options.merge_duplicates)
    top = _top_dimension(options, table)
    tested_dimension = min(top, 1)
    seed = chosen_seed(options)
    weights, primes = _weights_and_primes(table)
    if primes and len(primes) > _MANY_LABELS:
        tell(f"each of {len(primes):,} labels takes time; check --label-column")

    with errors_about(table):
        weighted = chosen.build(table.points, table.distances, weights, primes)
        if primes and options.weighting is None:
            warn(LABELS_WITHOUT_WEIGHTING)
        if warning := weighted.filtration.input_warning():
            warn(warning)
        if options.max_simplices is not None:
            weighted.filtration.check_full_size(top + 1, options.max_simplices)
        only = None
        if options.permutations:
            only = named_by_only(options, primes_to_test(weighted, options.pairs))
            reason = weighted.present.filtration.futility(tested_dimension, weighted.weights.ring)
            if reason:
                tell(reason)  # the test runs all the same, for the programs that ask for it
        diagram = on_workers(partial(weighted.diagram, top, None, options.min_persistence or 0.0), None, options.jobs)
        test = None
        if options.permutations:
            test = run_test(
                weighted,
                tested_dimension,
                n_permutations=options.permutations,
                pairs=options.pairs,
                strata=table.strata,
                only=only,
                seed=seed,
                n_jobs=options.jobs,
            )

    if options.output:
        facts = {"complex": chosen.complex, "weighting": weighting, "coordinates": table.coordinates}
        if test is not None:
            facts["seed"] = seed
        if options.strata_column is not None:
            facts["strata"] = options.strata_column
        outputs.write_bars(Path(options.output), diagram, test, facts)
    if options.plot:
        pictures.draw_diagram(Path(options.plot), diagram, test, top)
    if options.plot_cycles:
        pictures.draw_cycles(
            Path(options.plot_cycles), table.points, weights, weighted, diagram, test, tested_dimension
        )

    lines = input_lines(table)
    lines += _complex_lines(options, chosen, weights, primes)
    lines += ["", str(diagram)]
    if test is not None:
        lines += ["", text_without_q(test, as_flag), f"The seed was {seed}."]
    print("\n".join(lines), flush=True)


def _top_dimension(options: Namespace, table: Table) -> int:
    if options.max_dimension is not None:
        return int(options.max_dimension)
    if chosen_complex(options) == "alpha":
        return len(table.coordinates) - 1
    return 1


def _weights_and_primes(table: Table) -> tuple[list[int] | None, dict[Any, int] | None]:
    """The vertex weights, and the primes of the labels. A point without a label is ordinary."""
    if table.weights is not None or table.labels is None:
        return table.weights, None
    distinct = [label for label in dict.fromkeys(table.labels) if label is not None]
    _, primes = label_weights(distinct)
    weights = [primes.get(label, 1) for label in table.labels]
    return weights, primes or None


def _complex_lines(
    options: Namespace, chosen: ComplexOptions, weights: list[int] | None, primes: dict[Any, int] | None
) -> list[str]:
    lines = []
    if primes:
        lines.append("primes: " + ", ".join(f"{quoted(label)} {prime}" for label, prime in primes.items()))
    weighting = "no weights" if weights is None else f"{chosen.weighting} weighting"
    lines.append(f"{chosen.complex} complex, {weighting}; values are {_SCALES[chosen.complex]}")
    advice = _advice_for_labels(options)
    if primes and advice:
        lines.append(f"note: With labels, {advice} gives the bars that are easiest to read.")
    return lines


def _advice_for_labels(options: Namespace) -> str:
    """The options that suit labels best, or "" for a user who has made the choice."""
    if options.complex and options.weighting:
        return ""
    if not options.distance_matrix:
        return "--complex cech --weighting lcm"
    if options.weighting == "lcm":
        return ""
    return "--weighting lcm"
