"""What can be seen before the work: inputs that would mislead, the number of shuffles, and a long wait."""

from math import pi, sqrt

import numpy as np

from ..arguments import as_integer
from ..errors import quoted
from ..phrases import Phrase
from ..runtime.compiler import Matrix
from ..significance.doubled import refuse_doubled_rows
from ..significance.statistics import enough_shuffles, least_pvalue, passes
from .inputs import Inputs
from .trial import Settings

_SHUFFLES = 999
_MANY_LABELS = 1_000
_STRAYS = 0.01  # of the points, on either side
_FLAT = 1e-9  # of the width


def check_samples(inputs: Inputs, settings: Settings) -> None:
    """One that is no larger than a neighbourhood is not tested anyway."""
    for sample, rows in zip(inputs.samples, inputs.rows_by_sample(), strict=True):
        if len(rows) > settings.n_neighbors:
            subject = f"the points of sample {quoted(sample)}" if inputs.has_samples else "the points"
            refuse_doubled_rows(inputs.points[rows], inputs.codes[rows], subject)
            _refuse_section(inputs.points[rows], settings.n_neighbors, subject)


def _refuse_section(points: Matrix, n_neighbors: int, subject: str) -> None:
    """A region in space must be enclosed from above and below, and a section has no room for that."""
    if np.count_nonzero(np.ptp(points, axis=0)) < 3:
        return
    unit = np.ptp(points, axis=0).max()
    scaled = (points - points[0]) / unit
    _, axes = np.linalg.eigh(np.cov(scaled.T))  # it may be tilted
    heights = np.column_stack([scaled, scaled @ axes[:, 0]])
    spans = np.ptp(np.quantile(heights, [_STRAYS, 1 - _STRAYS], axis=0), axis=0)
    thickness = spans.min()
    _, width, length = np.sort(spans[:3]).tolist()
    # That of a disc which holds a neighbourhood's points, seen from above.
    diameter = 2 * sqrt(width * length * n_neighbors / (pi * len(points)))
    if any(len(np.unique(column)) == 2 for column in points.T):
        fault = "lie in only two planes"
    elif np.ptp(heights[:, -1]) > _FLAT * width and thickness < min(diameter, width / 2):
        fault = f"are {width * unit:.4g} wide but only {thickness * unit:.4g} thick, which is less than a neighbourhood"
    else:
        return
    template = "{} {}, so no region in space can be enclosed. For a section, give just two {coordinates}"
    raise ValueError(Phrase(template, subject, fault))


def shuffles_for(inputs: Inputs, settings: Settings, given: int | None) -> int:
    if given is not None:
        return as_integer(given, "n_permutations", 1)
    return max(_SHUFFLES, enough_shuffles(_most_tested(inputs, settings), settings.alpha))


def _most_tested(inputs: Inputs, settings: Settings) -> int:
    """The number of labels in one sample."""
    return max(int(np.count_nonzero(inputs.counts(rows)[settings.chosen[:-1]])) for rows in inputs.rows_by_sample())


def warning_before(inputs: Inputs, settings: Settings, shuffles: int) -> str:
    """Of a long wait or an empty result, with its remedy; or ""."""
    return _too_many_labels(settings) or _too_few_shuffles(inputs, settings, shuffles)


def _too_many_labels(settings: Settings) -> str:
    tested = int(settings.chosen.sum())
    if tested <= _MANY_LABELS:
        return ""
    return Phrase(
        "{} labels are tested, and each shuffle takes a search for each: many times as long as for a few dozen. If "
        "they are measurements or names of points, give classes instead; or choose some with {only}",
        f"{tested:,}",
    )


def _too_few_shuffles(inputs: Inputs, settings: Settings, shuffles: int) -> str:
    """What so few shuffles cannot show; or "" if a label can pass on its own."""
    tested = _most_tested(inputs, settings)
    least = least_pvalue(shuffles)
    if passes(least * tested, settings.alpha):
        return ""
    if passes(least, settings.alpha):
        fault = f"a label can pass only if others do, since q is corrected for all {tested} labels"
    else:
        fault = f"no label can pass, since p is at least {least:.3g}"
    enough = enough_shuffles(tested, settings.alpha)
    return Phrase("with {} shuffles {}; give {n_permutations} of at least {}", shuffles, fault, enough)
