"""What can be seen before the work, and would make a search mislead."""

from math import ceil, pi, sqrt

import numpy as np

from ..errors import quoted
from ..phrases import Phrase
from ..significance.statistics import least_pvalue, passes
from .inputs import Inputs
from .trial import Settings

_FEW_LABELS = 50
_MANY_LABELS = 1_000
_MOST_REPEATED = 0.1  # the share of the points; rounded coordinates bring a few


def input_warnings(inputs: Inputs, settings: Settings, shuffles: int, with_territories: bool = False) -> list[str]:
    """Each with its remedy."""
    of_labels = _too_many_labels(inputs, settings) or _too_few_shuffles(inputs, settings, shuffles)
    of_shares = "" if with_territories else _common_label(inputs, settings)
    found = [of_labels, of_shares, _too_thin(inputs, settings), _repeated_rows(inputs)]
    return [warning for warning in found if warning]


def _too_many_labels(inputs: Inputs, settings: Settings) -> str:
    tested = int(settings.chosen.sum())
    are_fractions = all(map(_is_number, inputs.labels)) and any(float(label) % 1 for label in inputs.labels)
    if tested > _FEW_LABELS and are_fractions:
        return (
            f"the labels are {len(inputs.labels):,} different numbers, which looks like a measurement; a label is a "
            "class, so cut them into a few, such as high and low"
        )
    if tested > _MANY_LABELS:
        return Phrase(
            "{} labels are tested, and each shuffle takes a search for each: many times as long as for a few dozen. If "
            "they are measurements or names of points, give classes instead; or choose some with {only}",
            f"{tested:,}",
        )
    return ""


def _is_number(label: object) -> bool:
    """The command's labels are text."""
    try:
        float(label)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _common_label(inputs: Inputs, settings: Settings) -> str:
    """A neighbourhood must be much purer than the sample, and for such a label few are."""
    for sample, rows in zip(inputs.samples, inputs.rows_by_sample(), strict=True):
        counts = inputs.counts(rows)
        code = int(counts.argmax())
        if settings.chosen[code] and len(rows) / 2 < counts[code] < len(rows) and len(rows) > settings.n_neighbors:
            return Phrase(
                "{} has {} of {}, so its regions are only its purest patches; to measure where it lies, take its "
                "{territory}",
                quoted(inputs.labels[code]),
                f"{counts[code] / len(rows):.0%}",
                f"sample {quoted(sample)}" if inputs.has_samples else "the points",
            )
    return ""


def _too_few_shuffles(inputs: Inputs, settings: Settings, shuffles: int) -> str:
    """What so few shuffles cannot show; or "" if a label can pass on its own."""
    tested = max(np.count_nonzero(inputs.counts(rows)[settings.chosen[:-1]]) for rows in inputs.rows_by_sample())
    least = least_pvalue(shuffles)
    if passes(least * tested, settings.alpha):
        return ""
    if passes(least, settings.alpha):
        fault = f"a label can pass only if others do, since q is corrected for all {tested} labels"
    else:
        fault = f"no label can pass, since p is at least {least:.3g}"
    enough = ceil(round(tested / settings.alpha, 6)) - 1
    return Phrase("with {} shuffles {}; give {n_permutations} of at least {}", shuffles, fault, enough)


def _too_thin(inputs: Inputs, settings: Settings) -> str:
    """A region in space must be enclosed from above and below, and a section has no room for that."""
    if inputs.points.shape[1] < 3:
        return ""
    for sample, rows in zip(inputs.samples, inputs.rows_by_sample(), strict=True):
        thickness, width, length = np.sort(np.ptp(inputs.points[rows], axis=0)).tolist()
        if not thickness or len(rows) <= settings.n_neighbors:
            continue
        # That of a disc which holds a neighbourhood's points, seen from above.
        diameter = 2 * sqrt(width) * sqrt(length) * sqrt(settings.n_neighbors / (pi * len(rows)))
        if thickness < diameter and 2 * thickness < width:
            subject = f"sample {sample!r}" if inputs.has_samples else "the cloud"
            return Phrase(
                "{} is {} wide but only {} thick, which is less than a neighbourhood, so its structures will be "
                "missed; for a section, give just two {coordinates}",
                subject,
                f"{width:.4g}",
                f"{thickness:.4g}",
            )
    return ""


def _repeated_rows(inputs: Inputs) -> str:
    """Shuffles part the copies of a point, so as they are they pass for clumps."""
    rows = np.column_stack([inputs.points, inputs.codes, inputs.sample_codes])
    repeated = len(rows) - len(np.unique(rows, axis=0))
    if repeated <= _MOST_REPEATED * len(inputs.points):
        return ""
    return (
        f"{repeated:,} of {len(inputs.points):,} points repeat the place and the label of another, and such copies "
        "count as clumps; if they are one point, keep one"
    )
