"""Diagrams and barcodes in which colour means label. A label has the same colour and marker in every picture."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import brief, import_extra
from . import drawing
from .display import prime_of
from .drawing import Part, Window, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Six of Okabe and Ito's colours. Each further one lies far from those before it under all three kinds of dichromacy.
_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
_COLOURS += ["#550066", "#66ff99", "#883300", "#2211cc", "#444444", "#f0e442"]
_MARKERS = "os^DvPX<>ph*d"  # one more than the colours, so that no pair repeats for long
_IN_LEGEND = 24

GREY = "#c0c0c0"


class Look(NamedTuple):
    name: str
    colour: str
    marker: str

    @property
    def scale(self) -> float:
        """The factor on a marker's size that gives it about the area of a disc."""
        return {"s": 0.88, "D": 0.88, "*": 1.6, "o": 1, "h": 1.1, ".": 1}.get(self.marker, 1.2)


FREE_LOOK = Look("free (unweighted)", GREY, ".")


def looks_of(labels: Mapping[Any, Any]) -> dict[Any, Look]:
    """By prime, in the order of the primes."""
    names: dict[Any, list[str]] = {}
    for label, prime in sorted(labels.items(), key=lambda entry: (len(brief(entry[1])), brief(entry[1]))):
        names.setdefault(prime, []).append(str(label))
    return {
        prime: Look(plain(", ".join(name)), _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)])
        for index, (prime, name) in enumerate(names.items())
    }


def primes_as_labels(primes: Iterable[Any]) -> dict[Any, Any]:
    return {f"prime {brief(prime)}": prime for prime in primes}


def primes_of(label: Any, labels: Mapping[Any, Any] | None) -> list[Any]:
    """The primes of one label, or of a list of them."""
    is_one = (
        isinstance(label, str)
        or not isinstance(label, Iterable)
        or (isinstance(label, Hashable) and label in (labels or ()))
    )
    return [prime_of(each, labels) for each in ([label] if is_one else label)]


def add_legend(axes: Any, looks: Sequence[Look], notes: Sequence[str] = (), **options: Any) -> None:
    line = import_extra("matplotlib.lines", "plot").Line2D
    notes = [f"and {len(looks) - _IN_LEGEND} more"] * (len(looks) > _IN_LEGEND) + list(notes)
    entries = [
        (line([], [], linestyle="none", marker=k.marker, color=k.colour, markersize=7 * k.scale), k.name)
        for k in looks[:_IN_LEGEND]
    ]
    entries += [(line([], [], linestyle="none"), note) for note in notes]
    if entries:
        place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "frameon": False, "borderaxespad": 0}
        axes.legend(*zip(*entries, strict=True), **place | options)


def chosen_dimension(parts: Sequence[Part]) -> int:
    """For one pair of axes: loops if there are any, and else the highest dimension."""
    present = {part.dimension for part in parts}
    return 1 if 1 in present else max(present, default=0)


def draw_panels(
    parts: list[Part],
    given: "Axes | None",
    labels: Mapping[Any, Any],
    limits: drawing.Limits,
    threshold: float,
    max_bars: int | None,
) -> "Axes":
    """A diagram, or with `max_bars` a barcode, for each dimension. Returns the axes of the chosen one."""
    chosen = chosen_dimension(parts)
    dimensions = sorted({part.dimension for part in parts}) if given is None and parts else [chosen]
    if given is None:
        width = 4.8 * len(dimensions) + 2.2 if max_bars is None else 6.4 * len(dimensions) + 0.8
        panels = drawing.new_figure(width, 5).subplots(1, len(dimensions), squeeze=False)[0]
    else:
        panels = [drawing.axes_or_new(given, 0, 0)]
    for k, axes in zip(dimensions, panels, strict=True):
        own = [part for part in parts if part.dimension == k]
        axes.set_title(f"Dimension {k}")
        if max_bars is None:
            draw_diagram(own, axes, labels, Window.around(own, limits, threshold), parts if axes is panels[-1] else [])
        else:
            _draw_barcode(own, axes, labels, limits, threshold, max_bars)
    return panels[dimensions.index(chosen)]


def _look(part: Part, looks: dict[Any, Look]) -> Look:
    return (
        FREE_LOOK
        if part.prime is None
        else looks.get(part.prime, Look(f"torsion at {brief(part.prime)}", "black", "x"))
    )


def draw_diagram(parts: list[Part], axes: Any, labels: Mapping[Any, Any], window: Window, named: list[Part]) -> None:
    """Short bars are many and mean little, so a bar's mark grows with its length. `named` go into the legend."""
    drawing.draw_frame(axes, window)
    looks, count = looks_of(labels), sum(len(part.intervals) for part in parts)
    spans = [
        np.diff(np.minimum(window.place(part.intervals), max(window.high, window.low)), axis=1)[:, 0] for part in parts
    ]
    longest = max((span.max() for span in spans), default=0) or 1
    least = float(np.clip(400 / np.sqrt(max(count, 1)), 4, 30))
    for part, span in zip(parts, spans, strict=True):
        look, share = _look(part, looks), span / longest
        sizes = (least + (20 if part.prime is None else 70) * share) * look.scale**2
        style = {
            "marker": "o" if part.prime is None else look.marker,
            "color": look.colour,
            "rasterized": count > 2_000,
        }
        # The fewer bars a label has, the higher it lies.
        layer = 1.5 if part.prime is None else 2 + 1 / (1 + len(span))
        axes.scatter(
            *window.place(part.intervals).T,
            sizes,
            linewidths=float(look.marker == "x"),
            alpha=0.75,
            zorder=layer,
            **style,
        )
        if part.prime is not None and look.marker != "x":
            axes.scatter(
                *window.place(part.intervals[:1]).T,
                sizes[0] + 15,
                edgecolors="black",
                linewidths=0.8,
                zorder=3,
                **style,
            )
    if not parts:
        drawing.say_empty(axes)
    kinds = {part.style: _look(part, looks) for part in named}
    if kinds:
        notes = ["outlined: a label's longest"] * (max(kinds) >= 0) + drawing.beyond_the_edge(parts, window)
        # Without a layout engine there is no room beside the axes, but there is some below the diagonal.
        inside = {"loc": "lower right", "bbox_to_anchor": (1, 0), "fontsize": "x-small"}
        has_room = axes.figure.figure.get_layout_engine() is not None
        add_legend(axes, [kinds[style] for style in sorted(kinds)], notes, **{} if has_room else inside)


def _draw_barcode(
    parts: list[Part], axes: Any, labels: Mapping[Any, Any], limits: drawing.Limits, threshold: float, max_bars: int
) -> None:
    total = sum(len(part.intervals) for part in parts)
    if total > max_bars:
        parts = drawing.longest_of_each(parts, max_bars)
        axes.set_title(
            f"{axes.get_title()}: {max_bars:,} of {total:,} bars, the longest of each kind", fontsize="medium"
        )
    window, looks, count = Window.around(parts, limits, threshold), looks_of(labels), min(total, max_bars)
    gap, row, middles = max(count / 40, 0.5), 0.0, []
    thickness = float(np.clip(190 / (count + gap * len(parts) + 1), 0.5, 5))
    for part in parts:
        rows = row + np.arange(len(part.intervals))
        axes.hlines(rows, *window.place(part.intervals).T, _look(part, looks).colour, linewidth=thickness)
        middles.append(rows.mean())
        row = rows[-1] + 1 + gap
    axes.set(xlim=window.limits, ylim=(row + 0.5 - gap / 2, -1 - gap / 2), xlabel="Filtration value")
    axes.set_yticks(middles, [_look(part, looks).name for part in parts])
    axes.tick_params(axis="y", length=0)
    drawing.mark_infinity(axes.xaxis, axes.axvline, window)
    if not parts:
        drawing.say_empty(axes)
