"""From `Regions` to the plain values that its pictures are drawn from."""

from collections import defaultdict
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..diagrams.display import is_among, list_labels, primes_of
from ..errors import shown, type_name
from ..plots.canvas import save
from ..plots.maps import Area, Map, cohort_page, draw_map, map_page
from ..plots.samples import Dots, draw_samples
from ..plots.styles import Look, looks_of
from .region import outline_of
from .result import Regions, check_tested, inputs_of, label_rows, tested_labels
from .summary import ABSENT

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


def draw_page(path: Path, found: Regions) -> None:
    """Save the map, or for a cohort a page of small maps."""
    looks = _chosen_looks(found, None)
    maps = _maps(found, looks)
    if len(maps) == 1:
        save(map_page(maps[0], list(looks.values())), path)
    else:
        save(cohort_page(maps, list(looks.values())), path)


def plot_map(found: Regions, axes: "Axes | None", label: Any, sample: Any) -> "Axes":
    looks = _chosen_looks(found, label)
    place = _place_of_sample(found, sample)
    return draw_map(_maps(found, looks)[place], list(looks.values()), axes)


def plot_samples(found: Regions, groups: Any, axes: "Axes | None", value: str, label: Any) -> "Axes":
    if not isinstance(value, str) or value not in _QUANTITIES:
        raise ValueError(f"value must be one of {', '.join(map(repr, _QUANTITIES))}; not {value!r}")
    looks = _chosen_looks(found, label)
    group_of = dict.fromkeys(inputs_of(found).samples) if groups is None else _groups_of_samples(found, groups)
    order = _groups_in_order(groups, group_of)

    values = defaultdict(list)
    for row in label_rows(found):
        figure = getattr(row, value)
        if isfinite(figure):
            values[row.label, group_of[row.sample]].append(figure)
    dots = [Dots(look, [values[each, group] for group in order]) for each, look in looks.items()]
    names = None if groups is None else list(map(shown, order))
    return draw_samples(dots, names, _QUANTITIES[value], value in _COUNTS, axes)


def _chosen_looks(found: Regions, label: Any) -> dict[Any, Look]:
    """By label. Without a choice, those that were tested."""
    primes = found.labels
    looks = looks_of(primes)
    if label is None:
        return {each: looks[primes[each]] for each in tested_labels(found)}
    label_of = {prime: each for each, prime in primes.items()}
    chosen = {label_of[prime]: looks[prime] for prime in primes_of(label, primes)}
    if not chosen:
        raise ValueError("label is an empty list; name a label, or give None for all")
    for each in chosen:
        check_tested(found, each)
    return chosen


def _place_of_sample(found: Regions, sample: Any) -> int:
    inputs = inputs_of(found)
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


def _maps(found: Regions, looks: dict[Any, Look]) -> list[Map]:
    """One for each sample. A region with a parent lies within it, and so would add nothing."""
    inputs = inputs_of(found)
    areas = defaultdict(list)
    for region in found.regions:
        if region.parent is None and region.label in looks:
            areas[region.sample].append(Area(looks[region.label], outline_of(region), region.size))
    obstacles = {row.sample: row.note for row in label_rows(found) if row.note not in ("", ABSENT)}
    nothing = "no regions"
    if len(looks) < len(inputs.labels):
        nothing += " of the chosen labels"

    maps = []
    for sample, rows in zip(inputs.samples, inputs.rows_by_sample(), strict=True):
        note = ""
        if sample in obstacles:
            note = f"not tested: {obstacles[sample]}"
        elif not areas[sample]:
            note = nothing
        title = shown(sample) if inputs.has_samples else ""
        maps.append(Map(title, inputs.points[rows], areas[sample], note))
    return maps


def _groups_of_samples(found: Regions, groups: Any) -> dict[Any, Any]:
    """A Series may name a sample many times, as a column of the table of points does."""
    inputs = inputs_of(found)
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
