"""The unweighted diagram in the colours of the labels that each bar needs, and the barcode in two tones."""

from collections.abc import Mapping
from functools import cache
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import brief
from .bars import BarGroup, longest_of_each
from .by_label import draw_blocks
from .canvas import CROWDED, LEGEND_WIDTH, axes_or_new, has_room_beside, matplotlib, widen_for_legends
from .styles import COLOURS, GREY, MOST_IN_LEGEND, LabelStyle, add_full_legend, styles_of
from .window import Limits, Window, frame_diagram, mark_areas, say_empty

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Values = NDArray[np.float64]

_MOST_DISCS = 200  # of sectors. Where more overlap, each side's colour would make a stripe
_MOST_SETS = 12  # with more, the legend names the labels and not their sets
_LEGEND_AREA = 90
_NAME_HEIGHT = 0.3  # inches


class Marks(NamedTuple):
    """What is to be drawn of some remnants."""

    dimension: int
    through: bool
    are_marks: bool  # or else the cycles through special points are left out
    threshold: float
    unit: str
    labels: Mapping[Any, Any]  # `{label: prime}`
    bars: _Values  # the distinct unweighted bars, the longest first
    sets: list[tuple[Any, ...]]  # of primes, each once
    places: NDArray[np.intp]  # for each bar, that of its set
    others: dict[Any, _Values]  # by prime: rows (birth, filled) that are none of the bars
    triples: dict[Any, _Values]  # by prime: all rows (birth, filled, death)
    has_all_labels: bool  # or only those that the user chose
    copies: int  # how many bars there are, with the equal ones
    unfilled: int  # how many of those nothing fills

    def notes(self) -> list[str]:
        """Why there are fewer discs, or fewer marks, than a reader may expect."""
        notes = []
        if self.copies > len(self.bars):
            notes.append(f"{self.copies:,} bars; equal ones count once")
        if self.unfilled:
            notes.append(f"{self.unfilled:,} not filled")
        if not self.are_marks:
            notes.append("only cycles round the points; see 'through'")
        return notes

    @property
    def unmarked(self) -> LabelStyle:
        name = "no mark" if self.are_marks else "no remnant"
        return LabelStyle(name if self.has_all_labels else "none of these", GREY, "o")

    def styles(self) -> dict[Any, LabelStyle]:
        """Of the primes that have remnants. One that is no label's is black."""
        known = styles_of(self.labels)
        return {prime: known.get(prime, LabelStyle(f"prime {brief(prime)}", "black", "o")) for prime in self.triples}

    def group(self, prime: Any, rows: _Values, lengths: _Values | None = None) -> BarGroup:
        return BarGroup(self.dimension, prime, -1, "", rows, rows[:, 0] if lengths is None else lengths)


def draw_marks(marks: Marks, given: "Axes | None", limits: Limits) -> "Axes":
    axes: Axes = axes_or_new(given, 5.4 + LEGEND_WIDTH, 5.4)
    groups = [marks.group(None, marks.bars), *(marks.group(prime, rows) for prime, rows in marks.others.items())]
    window = Window.round_the_long(groups, limits, marks)
    frame_diagram(axes, window)
    axes.set_title(f"Dimension {marks.dimension}")
    count = sum(group.size for group in groups)
    if not count:
        say_empty(axes)
        return axes

    areas = mark_areas([group.intervals for group in groups], window)
    styles = marks.styles()
    colours = _colours_of_sets(marks, styles)
    _draw_discs(axes, marks, colours, window.place(marks.bars), areas[0], rasterized=count > CROWDED)
    for (prime, rows), own_areas in zip(marks.others.items(), areas[1:], strict=True):
        options: dict[str, Any] = {
            "color": styles[prime].colour,
            "linewidths": np.sqrt(own_areas) / 6,
            "rasterized": count > CROWDED,
        }
        births, fillings = window.place(rows).T
        axes.scatter(births, fillings, 0.6 * own_areas, marker="x", zorder=2.5, **options)
    _add_legend(axes, marks, styles, colours, marks.notes() + window.notes(groups))
    if given is None:
        widen_for_legends(axes.figure)
    return axes


def _colours(primes: tuple[Any, ...], styles: dict[Any, LabelStyle]) -> list[str]:
    return [styles[prime].colour for prime in primes] or [GREY]


def _colours_of_sets(marks: Marks, styles: dict[Any, LabelStyle]) -> dict[tuple[Any, ...], list[str]]:
    """A sector for each label. In a crowd, each of a few sets of labels has one colour instead."""
    colours = {primes: _colours(primes, styles) for primes in marks.sets}
    if len(marks.bars) > _MOST_DISCS and len(marks.sets) <= _MOST_SETS:
        used = {style.colour for style in styles_of(marks.labels).values()}
        unused = cycle([colour for colour in COLOURS if colour not in used] or ["black"])
        colours |= {primes: [next(unused)] for primes in marks.sets if len(primes) > 1}
    return colours


@cache
def _sector(place: int, count: int) -> Any:
    """Of a disc of diameter 1. The first is at the upper left."""
    path = matplotlib("path").Path
    start = 90 + 360 * place / count
    whole = path.unit_circle() if count == 1 else path.wedge(start, start + 360 / count)
    return path(whole.vertices / 2, whole.codes)


def _draw_discs(
    axes: Any, marks: Marks, by_set: dict[Any, list[str]], centres: _Values, areas: _Values, rasterized: bool
) -> None:
    """One collection of sectors. Long bars lie over short ones, whatever their marks, so that no colour is favoured."""
    colours = [matplotlib("colors").to_rgba_array(by_set[primes]) for primes in marks.sets]
    sectors = [[_sector(place, len(own)) for place in range(len(own))] for own in colours]
    order = np.argsort(areas, kind="stable")
    places = marks.places[order].tolist()
    if not places:
        return
    is_crowded = len(places) > _MOST_DISCS  # then no label keeps to one side
    bars = np.repeat(order, [len(sectors[place]) for place in places])
    collection = matplotlib("collections").PathCollection(
        [sector for turn, place in enumerate(places) for sector in _turned(sectors[place], turn * is_crowded)],
        areas[bars],
        offsets=centres[bars],
        offset_transform=axes.transData,
        transform=matplotlib("transforms").IdentityTransform(),
        facecolors=np.concatenate([colours[place] for place in places]),
        linewidths=0,
        rasterized=rasterized,
        zorder=2,
    )
    axes.add_collection(collection, autolim=False)


def _turned(sectors: list[Any], turn: int) -> list[Any]:
    first = turn % len(sectors)
    return sectors[first:] + sectors[:first]


def _add_legend(
    axes: Any, marks: Marks, styles: dict[Any, LabelStyle], by_set: dict[Any, list[str]], notes: list[str]
) -> None:
    """Each entry has its number of distinct bars."""
    counts = np.bincount(marks.places, minlength=len(marks.sets))
    entries = dict(zip(marks.sets, counts.tolist(), strict=True))
    if len(entries) > _MOST_SETS or any(len(colours) > 4 for colours in by_set.values()):
        single = {(prime,): sum(count for primes, count in entries.items() if prime in primes) for prime in styles}
        entries = {primes: count for primes, count in (single | {(): entries.get((), 0)}).items() if count}
        notes = ["a sector for each label", *notes]
    places = {prime: place for place, prime in enumerate(styles)}
    in_order = sorted(entries, key=lambda primes: (not primes, len(primes), [places[prime] for prime in primes]))

    handles: list[Any] = []
    names = []
    for primes in in_order:
        colours = by_set.get(primes) or _colours(primes, styles)
        handles.append(tuple(_handle(_sector(i, len(colours)), colour) for i, colour in enumerate(colours)))
        name = " + ".join(styles[prime].name for prime in primes) or marks.unmarked.name
        names.append(f"{name} ({entries[primes]:,})")
    for prime, rows in marks.others.items():
        handles.append(_handle("x", styles[prime].colour, markeredgewidth=1.5, markersize=6))
        names.append(f"{styles[prime].name}, on no bar ({len(rows):,})")
    if len(names) > MOST_IN_LEGEND:
        notes = [f"and {len(names) - MOST_IN_LEGEND} more", *notes]
    handles = [*handles[:MOST_IN_LEGEND], *(_handle("none", "none") for _ in notes)]
    add_full_legend(axes, handles, [*names[:MOST_IN_LEGEND], *notes], inside=not has_room_beside(axes))


def _handle(marker: Any, colour: str, **options: Any) -> Any:
    """A marker that is a path would be scaled to fill its box, and a sector must not be."""
    if not isinstance(marker, str):
        stretch = 2 * np.abs(marker.vertices).max()
        options |= {"markersize": np.sqrt(_LEGEND_AREA) * stretch, "markeredgewidth": 0}
    return matplotlib("lines").Line2D([], [], linestyle="none", marker=marker, color=colour, **options)


def draw_remnant_barcode(marks: Marks, given: "Axes | None", limits: Limits, max_bars: int) -> "Axes":
    styles = marks.styles()
    is_unmarked = np.array([not primes for primes in marks.sets], bool)[marks.places]
    rows_by_prime = marks.triples | {None: marks.bars[is_unmarked][:, [0, 1, 1]]}
    groups = [_longest_first(marks, prime, rows) for prime, rows in rows_by_prime.items()]
    groups = [group for group in groups if group.size]
    axes: Axes = axes_or_new(given, 7.2, max(5, _NAME_HEIGHT * len(groups)))

    title = f"Dimension {marks.dimension}: grey until filled, in colour while torsion is left"
    total = sum(group.size for group in groups)
    if total > max_bars:
        groups = longest_of_each(groups, max_bars)
        title += f"\n{max_bars:,} of {total:,}, the longest of each kind"
    axes.set_title(title, fontsize="medium")

    def draw(group: BarGroup, rows: _Values, values: _Values, thickness: float) -> str:
        births, fillings, deaths = values.T
        style = styles.get(group.prime, marks.unmarked)
        axes.hlines(rows, births, fillings, "0.6", linewidth=thickness)
        axes.hlines(rows, fillings, deaths, style.colour, linewidth=thickness)
        return style.name

    # Marks are about the way to the filling, and their torsion may last far beyond it.
    shown = [group._replace(intervals=group.intervals[:, :2]) for group in groups] if marks.through else groups
    draw_blocks(axes, groups, Window.around(shown, limits, marks), draw)
    return axes


def _longest_first(marks: Marks, prime: Any, triples: _Values) -> BarGroup:
    """For marks, and for torsion that never ends, only the way to the filling counts."""
    if marks.through:
        triples = triples[triples[:, 0] < triples[:, 1]]
    births, fillings, deaths = triples.T
    with np.errstate(invalid="ignore", over="ignore"):
        lengths = np.nan_to_num(np.where(marks.through | (deaths == np.inf), fillings, deaths) - births)
    order = np.argsort(-lengths, kind="stable")
    return marks.group(prime, triples[order], lengths[order])
