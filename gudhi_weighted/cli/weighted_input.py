"""The weighted complex that the options make of a table, for all jobs but the regions."""

from argparse import Namespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import quoted
from ..filtrations.builder import chosen_weighting
from ..filtrations.kinds import KINDS, build, default_kind
from ..filtrations.weighted import WeightedFiltration
from ..readers.reading import Reading
from ..weights.labels import Names, WithPrimes, primes_for, refuse_measurement
from .messages import errors_about, input_lines, tell
from .options import chosen_threshold, input_form

_MANY_LABELS = 200


class WeightedInput(NamedTuple):
    weighted: WeightedFiltration[Any]
    top: int  # the last dimension of homology
    facts: dict[str, Any]  # for a JSON file
    lines: list[str]  # with which a summary begins


def weighted_input(options: Namespace, table: Reading, top: int | None) -> WeightedInput:
    """For homology up to the dimension `top`, or else the default one."""
    form = input_form(options)
    data = table.distances if options.distance_matrix else table.points
    with errors_about(table):
        labels = _labels(table)
        weighting = chosen_weighting(options.weighting, labels is not None)
        has_weights = labels is not None or table.weights is not None
        for_torsion = weighting if has_weights and not options.through and options.locate is None else None
        kind = options.complex or default_kind(form, len(table.coordinates or ()), for_torsion)
        if options.merge_duplicates and "merge_duplicates" not in KINDS[kind].options:
            raise ValueError(f"--merge-duplicates is for --complex alpha; the {kind} complex keeps every point")
        given = {"weighting": options.weighting, "merge_duplicates": options.merge_duplicates}
        weighted = build(kind, form, data, table.weights, labels, chosen_threshold(options), **given)
        if top is None:
            highest = weighted.filtration.highest_dimension(weighted.weights)
            top = int(highest) if highest <= KINDS[kind].most_dimensions else 1
        if options.max_simplices is not None:
            weighted.filtration.check_full_size(top + 1, options.max_simplices)

    lines = input_lines(table)
    if labels is not None:
        lines.append("primes: " + ", ".join(f"{quoted(label)} {prime}" for label, prime in labels.primes.items()))
    weights_text = f"{weighting} weighting" if has_weights else "no weights"
    lines.append(f"{kind} complex, {weights_text}; values are {weighted.filtration.unit}")
    facts = {"complex": kind, "weighting": weighting, "coordinates": table.coordinates or ()}
    return WeightedInput(weighted, top, facts, lines)


def _labels(table: Reading) -> WithPrimes | None:
    """A point without a label is ordinary."""
    if table.weights is not None or table.labels is None:
        return None
    distinct, codes = label_codes(table.labels)
    if len(distinct) > _MANY_LABELS:
        tell(f"each of {len(distinct):,} labels takes time; check --label-column")
    return WithPrimes(Names([*distinct, None], codes), primes_for(distinct)) if distinct else None


def label_codes(labels: NDArray[np.object_]) -> Names:
    """A point without a label has the code after the last."""
    distinct = sorted(label for label in set(labels) if label is not None)
    places = {label: place for place, label in enumerate([*distinct, None])}
    refuse_measurement(_as_numbers(distinct), len(labels))
    return Names(distinct, np.array([places[label] for label in labels], np.int32))


def _as_numbers(texts: list[str]) -> list[float]:
    """None of them, unless all are numbers."""
    try:
        return [float(text.replace(",", ".")) for text in texts]
    except ValueError:
        return []
