"""From a cohort's regions to the plain values that its pictures are drawn from."""

from collections import defaultdict
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..diagrams.display import is_among, list_labels, primes_of
from ..errors import shown, type_name
from ..plots.canvas import save
from ..plots.maps import Area, Map, cohort_page, draw_map, map_page
from ..plots.samples import Dots, draw_samples
from ..plots.styles import LabelStyle, styles_of
from ..weights.labels import primes_for
from .cohort import ABSENT, Cohort
from .inputs import Inputs
from .region import outline_of

if TYPE_CHECKING:
    from ..plots.canvas import Axes

_QUANTITIES = {
    "count": "count: the label's points",
    "share": "share: the label's part of all points",
    "longest": "longest: the length of the label's longest bar",
    "enrichment": "enrichment: the longest bar over the shuffles' mean",
    "pvalue": "p-value of the label within the sample",
    "qvalue": "q-value of the label within the sample",
    "regions": "number of regions",
    "inside": "inside: the share of the label's points in its regions",
}
_COUNTS = ("count", "regions")
_MUCH_OVERLAP = 0.1  # of the points in regions

Borders = dict[Any, dict[Any, list[Area]]]  # the pieces of territories, by label and sample


def draw_page(path: Path, cohort: Cohort, borders: Borders) -> None:
    """Save the map, or a page of small ones: for each sample, or for each label if they would hide each other."""
    styles = _chosen_styles(cohort, None)
    maps = _maps(cohort, styles, borders)
    if len(maps) == 1 and _labels_overlap(cohort, borders):
        drawn = {*borders, *(region.label for region in cohort.regions)}
        panels = {label: _maps(cohort, {label: style}, borders)[0] for label, style in styles.items() if label in drawn}
        maps = [panel._replace(title=shown(label)) for label, panel in panels.items()]
        save(cohort_page(maps, []), path)
    elif len(maps) == 1:
        save(map_page(maps[0], list(styles.values())), path)
    else:
        save(cohort_page(maps, list(styles.values())), path)


def _labels_overlap(cohort: Cohort, borders: Borders) -> bool:
    """Two territories count as overlapping, since their lines could not be told apart."""
    outermost = [region.points for region in cohort.regions if region.parent is None]
    points = np.concatenate([np.empty(0, np.intp), *outermost])
    return len(points) - len(np.unique(points)) > _MUCH_OVERLAP * len(points) or len(borders) > 1


def plot_map(cohort: Cohort, axes: "Axes | None", label: Any, sample: Any) -> "Axes":
    styles = _chosen_styles(cohort, label)
    place = place_of_sample(cohort.inputs, sample)
    return draw_map(_maps(cohort, styles, {})[place], list(styles.values()), axes)


def style_of(inputs: Inputs, label: Any) -> LabelStyle:
    primes = primes_for(list(inputs.labels))
    return styles_of(primes)[primes[label]]


def label_map(inputs: Inputs, place: int, label: Any, areas: list[Area], note: str) -> Map:
    """Of one sample, with the label's own points. In a projection they would lie over everything, and are left out."""
    rows = np.flatnonzero(inputs.sample_codes == place)
    title = shown(inputs.samples[place]) if inputs.has_samples else ""
    if inputs.points.shape[1] == 3:
        return Map(title, inputs.points[rows], areas, note)
    own = rows[inputs.codes[rows] == inputs.labels.index(label)]
    return Map(title, inputs.points[rows], areas, note, own=(inputs.points[own], style_of(inputs, label)))


def plot_samples(cohort: Cohort, groups: Any, axes: "Axes | None", value: str, label: Any) -> "Axes":
    if not isinstance(value, str) or value not in _QUANTITIES:
        raise ValueError(f"value must be one of {', '.join(map(repr, _QUANTITIES))}; not {value!r}")
    styles = _chosen_styles(cohort, label)
    group_of = dict.fromkeys(cohort.inputs.samples) if groups is None else _groups_of_samples(cohort, groups)
    order = _groups_in_order(groups, group_of)

    values = defaultdict(list)
    for row in cohort.rows:
        figure = getattr(row, value)
        if isfinite(figure):
            values[row.label, group_of[row.sample]].append(figure)
    dots = [Dots(style, [values[each, group] for group in order]) for each, style in styles.items()]
    names = None if groups is None else list(map(shown, order))
    return draw_samples(dots, names, _QUANTITIES[value], value in _COUNTS, axes)


def _chosen_styles(cohort: Cohort, label: Any) -> dict[Any, LabelStyle]:
    """By label. Without a choice, those that were tested."""
    primes = cohort.primes
    styles = styles_of(primes)
    if label is None:
        return {each: styles[primes[each]] for each in cohort.tested_labels()}
    label_of = {prime: each for each, prime in primes.items()}
    chosen = {label_of[prime]: styles[prime] for prime in primes_of(label, primes)}
    if not chosen:
        raise ValueError("label is an empty list; name a label, or give None for all")
    for each in chosen:
        cohort.check_tested(each)
    return chosen


def place_of_sample(inputs: Inputs, sample: Any) -> int:
    places = {name: place for place, name in enumerate(inputs.samples)}
    if sample is None and len(places) == 1:
        return 0
    if not inputs.has_samples:
        raise ValueError(f"there is no sample {sample!r}, nor any other: give find_regions samples=")
    if sample is None:
        raise ValueError(f"a map shows one sample; give sample= as one of {list_labels(places)}")
    if not is_among(sample, places):
        raise ValueError(f"there is no sample {sample!r}; the samples are {list_labels(places)}")
    return places[sample]


def _maps(cohort: Cohort, styles: dict[Any, LabelStyle], borders: Borders) -> list[Map]:
    """One for each sample. A region with a parent lies within it, and so would add nothing."""
    inputs = cohort.inputs
    areas = defaultdict(list)
    for region in cohort.regions:
        if region.parent is None and region.label in styles:
            areas[region.sample].append(Area(styles[region.label], outline_of(region), region.size))
    obstacles = {row.sample: row.note for row in cohort.rows if not row.is_tested and row.note != ABSENT}
    nothing = "no regions"
    if len(styles) < len(inputs.labels):
        nothing += " of the chosen labels"

    maps = []
    for place, (sample, rows) in enumerate(zip(inputs.samples, inputs.rows_by_sample(), strict=True)):
        note = ""
        if sample in obstacles:
            note = f"not tested: {obstacles[sample]}"
        elif not areas[sample]:
            note = nothing
        if len(styles) == 1:
            own = label_map(inputs, place, next(iter(styles)), areas[sample], note)
        else:
            own = Map(shown(sample) if inputs.has_samples else "", inputs.points[rows], areas[sample], note)
        maps.append(
            own._replace(borders=[area for label in styles if label in borders for area in borders[label][sample]])
        )
    return maps


def _groups_of_samples(cohort: Cohort, groups: Any) -> dict[Any, Any]:
    """A Series may name a sample many times, as a column of the table of points does."""
    inputs = cohort.inputs
    if not hasattr(groups, "items") or hasattr(groups, "columns"):
        raise TypeError(f"groups must be {{sample: group}} or such a Series, not {type_name(groups)}")
    if not inputs.has_samples:
        raise ValueError("there are no samples to put into groups: give find_regions samples=")
    if hasattr(groups, "dropna"):
        groups = groups.dropna()
    samples = set(inputs.samples)
    group_of: dict[Any, Any] = {}
    for sample, group in groups.items():
        is_missing = group is None or group != group
        if is_missing or sample not in samples:
            continue
        if group_of.setdefault(sample, group) != group:
            raise ValueError(f"the sample {sample!r} is in two groups, {group_of[sample]!r} and {group!r}")
    lacking = [sample for sample in inputs.samples if sample not in group_of]
    if lacking:
        raise ValueError(f"groups has no group for the samples {list_labels(lacking)}; give each sample one")
    return group_of


def _groups_in_order(groups: Any, group_of: dict[Any, Any]) -> list[Any]:
    """That of a categorical Series, or else that in which they are given."""
    given = list(dict.fromkeys(group_of.values()))
    if hasattr(groups, "cat"):
        return [group for group in groups.cat.categories if group in given]
    return given
