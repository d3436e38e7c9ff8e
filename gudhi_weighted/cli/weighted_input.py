"""The weighted complex that the options make of a table, for the diagram and for the remnants."""

from argparse import Namespace
from math import inf
from typing import Any, NamedTuple

from ..errors import quoted
from ..filtrations.kinds import LABELS_WITHOUT_WEIGHTING, ComplexOptions
from ..filtrations.weighted import WeightedFiltration
from ..readers.reading import Reading
from ..weights.labels import label_weights
from .messages import errors_about, input_lines, tell, warn
from .options import chosen_complex

_MANY_LABELS = 200
_SCALES = {"alpha": "squared radii", "rips": "edge lengths", "cech": "diameters"}


class WeightedInput(NamedTuple):
    weighted: WeightedFiltration[Any]
    weights: list[int] | None  # as they were read
    facts: dict[str, Any]  # for a JSON file
    lines: list[str]  # with which a summary begins


def weighted_input(options: Namespace, table: Reading, top: int) -> WeightedInput:
    """For homology up to the dimension `top`. It passes on every warning."""
    for warning in table.warnings:
        warn(warning)
    threshold = inf if options.threshold is None else options.threshold
    chosen = ComplexOptions(
        chosen_complex(options), options.weighting or "product", threshold, options.merge_duplicates
    )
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

    lines = input_lines(table)
    if primes:
        lines.append("primes: " + ", ".join(f"{quoted(label)} {prime}" for label, prime in primes.items()))
    weighting = "no weights" if weights is None else f"{chosen.weighting} weighting"
    lines.append(f"{chosen.complex} complex, {weighting}; values are {_SCALES[chosen.complex]}")
    facts = {"complex": chosen.complex, "weighting": chosen.weighting, "coordinates": table.coordinates}
    return WeightedInput(weighted, weights, facts, lines)


def _weights_and_primes(table: Reading) -> tuple[list[int] | None, dict[Any, int] | None]:
    """The vertex weights, and the primes of the labels. A point without a label is ordinary."""
    if table.weights is not None or table.labels is None:
        return table.weights, None
    distinct = [label for label in dict.fromkeys(table.labels) if label is not None]
    _, primes = label_weights(distinct)
    weights = [primes.get(label, 1) for label in table.labels]
    return weights, primes or None
