"""Diagrams and barcodes on Matplotlib axes. No global setting is touched."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_real
from ..errors import import_extra
from .contents import Contents
from .display import Labels, part_name
from .table import FREE, lengths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Matplotlib's Set1, from which GUDHI takes the colour of each dimension.
_COLOURS = ["#e41a1c", "#377eb8", "#4daf4a", "#984ea3", "#ff7f00", "#c9b800", "#a65628", "#f781bf", "#999999"]
_MARKERS = "^sDvP*<>Xph"
_CROWDED = 2_000

Limits = tuple[float, float] | None


class Part(NamedTuple):
    """The bars of one dimension that are free, or that are torsion at one prime."""

    dimension: int
    prime: Any  # None if free
    style: int  # which marker the prime has
    intervals: NDArray[np.float64]


def parts_of(contents: Contents, dimension: int | None, kind: str, primes: Sequence[Any]) -> list[Part]:
    """The bars by dimension and by these primes, which may be finer than the diagram's own. The longest come first."""
    parts = []
    for k in contents.dimensions if dimension is None else [dimension]:
        for style, prime in enumerate([None, *(primes if contents.primes else ())], FREE):
            table = contents.select(k, kind, prime)
            table = table.take(table.prime == FREE) if prime is None else table
            if len(table.birth):
                parts.append(
                    Part(k, prime, style, table.take(np.argsort(-contents.lengths(table), kind="stable")).intervals())
                )
    return parts


class Window(NamedTuple):
    """The finite values that a picture covers. Infinite ones are drawn just outside."""

    low: float
    high: float
    threshold: float  # where the filtration was cut off

    @staticmethod
    def around(parts: list[Part], limits: Limits, threshold: float) -> "Window":
        if limits is not None:
            if np.shape(limits) != (2,):
                raise ValueError(f"limits must be a pair (low, high), not {limits!r}")
            low, high = (as_real(limit, "a limit") for limit in limits)
            if not -np.inf < low < high < np.inf:
                raise ValueError(f"limits must be finite and increasing, not {limits}")
            return Window(low, high, threshold)
        values, free = _finite(parts), _finite([part for part in parts if part.prime is None])
        if not len(values):
            return Window(0.0, 1.0, threshold)
        low, high = float(values.min()), float(values.max())
        # The slivers on the hull of an alpha complex give torsion so late that all else would shrink to a dot.
        bulk = max(free.max(initial=low), np.quantile(values, 0.9)) - min(low, 0)
        if 0 < 20 * bulk < high - low:
            high = float(values[values <= low + 3 * bulk].max())
        return Window(low, high if high > low else low + max(1.0, abs(low)), threshold)

    def beyond(self, fraction: float) -> tuple[float, float]:
        margin = fraction * (self.high - self.low)
        return self.low - margin, self.high + margin

    def place(self, intervals: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.where(intervals == np.inf, self.beyond(0.1)[1], np.clip(intervals, *self.beyond(0.03)))

    @property
    def limits(self) -> tuple[float, float]:
        return self.beyond(0.05)[0], self.beyond(0.15)[1]


def _finite(parts: list[Part]) -> NDArray[np.float64]:
    values = np.concatenate([np.empty(0), *(part.intervals.ravel() for part in parts)])
    return values[np.abs(values) < 1e300]  # Matplotlib overflows beyond that


def colour(dimension: int) -> str:
    return _COLOURS[dimension % len(_COLOURS)]


def new_figure(width: float, height: float) -> Any:
    return import_extra("matplotlib.pyplot", "plot").figure(figsize=(width, height), layout="constrained")


def axes_or_new(axes: Any, width: float, height: float, projection: str | None = None) -> Any:
    if axes is not None and not isinstance(axes, import_extra("matplotlib.axes", "plot").Axes):
        raise TypeError(f"axes must be Matplotlib axes or None, not {type(axes).__name__}; name the other arguments")
    return axes or new_figure(width, height).add_subplot(projection=projection)


def plain(text: str) -> str:
    """Text that Matplotlib will not set as mathematics."""
    return text.replace("$", r"\$")


def draw_frame(axes: Any, window: Window) -> None:
    limits = window.limits
    axes.fill_between(limits, limits, limits[0], color="0.93", linewidth=0, zorder=0)
    axes.plot(limits, limits, color="0.4", linewidth=0.8, zorder=1)
    axes.set(xlim=limits, ylim=limits, xlabel="Birth", ylabel="Death")
    axes.set_aspect("equal")
    axes.set_xticks(*_ticks(window))
    mark_infinity(axes.yaxis, axes.axhline, window)


def draw_diagram(parts: list[Part], given: "Axes | None", labels: Labels, window: Window) -> "Axes":
    axes = axes_or_new(given, 5.2, 5)
    draw_frame(axes, window)
    crowded = sum(len(part.intervals) for part in parts) > _CROWDED
    for part in parts:
        ink, free = colour(part.dimension), part.prime is None
        axes.plot(
            *window.place(np.unique(part.intervals, axis=0)).T,
            linestyle="none",
            markersize=(5 if free else 9) * (0.5 if crowded else 1),
            alpha=0.5 if crowded else 0.75 if free else 1,
            rasterized=crowded,
            zorder=2.1 if free == crowded else 2,  # in a crowd the free bars are the few
            **_marker(part, ink, 0.7 if crowded else 1.7),
        )
    _legend(axes, parts, labels, window, lines=False)
    return axes


def draw_barcode(
    parts: list[Part], given: "Axes | None", labels: Labels, limits: Limits, threshold: float, max_bars: int
) -> "Axes":
    axes = axes_or_new(given, 7, 4.5)
    total = sum(len(part.intervals) for part in parts)
    if total > max_bars:
        parts = longest_of_each(parts, max_bars)
        axes.set_title(f"{max_bars:,} of {total:,} bars: the longest of each kind", fontsize="medium")
    window, count, row = Window.around(parts, limits, threshold), min(total, max_bars), 0
    thickness = float(np.clip(170 / max(count, 1), 0.5, 4))
    for part in parts:
        births, deaths = window.place(part.intervals[np.argsort(part.intervals[:, 0], kind="stable")]).T
        rows, ink, style = np.arange(row, row + len(births)), colour(part.dimension), _dashes(part)
        axes.hlines(rows, births, deaths, ink, style, linewidth=thickness, rasterized=count > _CROWDED)
        if part.prime is not None:
            size = 2 + 1.3 * thickness
            axes.plot(
                births, rows, linestyle="none", markersize=size, rasterized=count > _CROWDED, **_marker(part, ink)
            )
        row += len(births)
    axes.set(xlim=window.limits, ylim=(count + 0.02 * count, -1 - 0.02 * count), yticks=[], xlabel="Filtration value")
    mark_infinity(axes.xaxis, axes.axvline, window)
    _legend(axes, parts, labels, window, lines=True)
    return axes


def longest_of_each(parts: list[Part], count: int) -> list[Part]:
    """The longest bars, shared evenly among the parts, so that thousands of infinite bars do not hide the rest."""
    sizes = [len(part.intervals) for part in parts]
    ranks = np.concatenate([np.arange(size) for size in sizes])  # each part comes longest first
    spans = np.concatenate([lengths(*part.intervals.T) for part in parts])
    kept = np.zeros(len(ranks), bool)
    kept[np.lexsort((-spans, ranks))[:count]] = True
    pieces = zip(parts, np.split(kept, np.cumsum(sizes)[:-1]), strict=True)
    return [part._replace(intervals=part.intervals[mask]) for part, mask in pieces if mask.any()]


def _marker(part: Part, ink: str, edge: float = 1) -> dict[str, Any]:
    if part.prime is None:
        return {"marker": "o", "markerfacecolor": ink, "markeredgewidth": 0}
    marker = _MARKERS[part.style % len(_MARKERS)]
    return {"marker": marker, "markerfacecolor": "none", "markeredgecolor": ink, "markeredgewidth": edge}


def _dashes(part: Part) -> Any:
    return "solid" if part.prime is None else (0, (1.5, 0.6))


def mark_infinity(axis: Any, line: Any, window: Window) -> None:
    infinity = window.beyond(0.1)[1]
    line(infinity, color="0.4", linewidth=0.8, linestyle="dotted", zorder=1)
    ticks, names = _ticks(window)
    axis.set_ticks(
        [*ticks, infinity], [*names, "∞" if window.threshold == np.inf else f"> {window.threshold:.4g}\n(cut off)"]
    )


def _ticks(window: Window) -> tuple[list[float], list[str]]:
    locator = import_extra("matplotlib.ticker", "plot").MaxNLocator(5, steps=[1, 2, 5, 10])
    low, high = window.beyond(0.025)
    ticks = [tick for tick in locator.tick_values(low, high).tolist() if low <= tick <= high]
    return ticks, [f"{tick:.12g}" for tick in ticks]


def say_empty(axes: "Axes") -> None:
    axes.text(0.35, 0.65, "no bars", color="0.4", ha="center", transform=axes.transAxes)


def beyond_the_edge(parts: list[Part], window: Window) -> list[str]:
    """A line for the legend, if some bars lie outside the window."""
    low, high = window.beyond(0.03)
    outside = [np.isfinite(part.intervals) & ((part.intervals < low) | (part.intervals > high)) for part in parts]
    count = sum(int(mask.any(axis=1).sum()) for mask in outside)
    return [f"{count:,} beyond the edge"] if count else []


def _legend(axes: "Axes", parts: list[Part], labels: Labels, window: Window, lines: bool) -> None:
    """One entry for each colour and one for each marker, not one for each combination."""
    if not parts:
        say_empty(axes)
        return
    line, patch = import_extra("matplotlib.lines", "plot").Line2D, import_extra("matplotlib.patches", "plot").Patch
    entries = [(patch(color=colour(k)), f"dimension {k}") for k in sorted({part.dimension for part in parts})]
    kinds = sorted({part.style: part for part in parts}.items())
    for _, part in kinds[: len(_MARKERS) + 1]:
        marker = {} if lines and part.prime is None else _marker(part, "0.2")
        handle = line([], [], color="0.2", linestyle=_dashes(part) if lines else "none", **marker)
        entries.append((handle, plain(part_name(part.prime, labels))))
    if len(kinds) > len(_MARKERS) + 1:
        entries.append((patch(alpha=0), f"{len(kinds) - len(_MARKERS) - 1} more primes: markers repeat"))
    entries += [(patch(alpha=0), note) for note in beyond_the_edge(parts, window)]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if lines else {"loc": "lower right"}
    axes.legend(*zip(*entries, strict=True), fontsize="small", **place)
