"""The range of values that a diagram or barcode shows, and its frame."""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_real
from .bars import BarGroup
from .canvas import CROWDED, matplotlib

Limits = tuple[float, float] | None

# Distances beyond the window, as shares of its width.
_LAST_TICK = 0.025
_EDGE = 0.03  # where values outside are drawn
_INFINITY = 0.1
_MARGIN_BELOW = 0.05
_MARGIN_ABOVE = 0.15

_LARGEST_VALUE = 1e300  # Matplotlib overflows beyond it
_BULK_QUANTILE = 0.9
_FAR_BULKS = 20  # a range of so many times the bulk is cut down
_KEPT_BULKS = 3

_MANY_BARS = 20
_GROWTH = 110  # square points that the longest bar's mark has more than the shortest

_INK = "0.4"


class Valued(Protocol):
    """What is known of the values of some bars."""

    @property
    def threshold(self) -> float: ...

    @property
    def unit(self) -> str: ...


class Window(NamedTuple):
    """The finite values that a picture covers. Infinite ones are drawn just outside."""

    low: float
    high: float
    threshold: float  # where the filtration was cut off
    unit: str

    @staticmethod
    def around(parts: list[BarGroup], limits: Limits, bars: Valued) -> "Window":
        free = [part for part in parts if part.is_free]
        return Window.shared_by([parts], free, limits, bars)

    @staticmethod
    def round_the_long(parts: list[BarGroup], limits: Limits, bars: Valued) -> "Window":
        """By default it holds the long bars and most others. A few short, late ones must not shrink those to a dot."""
        window = Window.around(parts, limits, bars)
        rows = np.concatenate([part.intervals for part in parts])
        rows = rows[(np.abs(rows) <= max(abs(window.low), abs(window.high))).all(axis=1)]
        if limits is not None or len(rows) < _MANY_BARS:
            return window
        spans = np.ptp(rows, axis=1)
        high = max(rows[2 * spans >= spans.max()].max(), np.quantile(rows, _BULK_QUANTILE))
        is_far = 0 < 2 * (high - window.low) < window.high - window.low
        return window._replace(high=float(high)) if is_far else window

    @staticmethod
    def shared_by(diagrams: list[list[BarGroup]], in_full: list[BarGroup], limits: Limits, bars: Valued) -> "Window":
        """By default it holds the bulk of each diagram, and all of the parts `in_full`."""
        low, high = _range_of(diagrams, in_full) if limits is None else _as_limits(limits)
        return Window(low, high, bars.threshold, bars.unit)

    def with_unit(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name

    def below(self, share: float) -> float:
        return self.low - share * (self.high - self.low)

    def above(self, share: float) -> float:
        return self.high + share * (self.high - self.low)

    @property
    def limits(self) -> tuple[float, float]:
        """Of the axis."""
        return self.below(_MARGIN_BELOW), self.above(_MARGIN_ABOVE)

    def place(self, intervals: NDArray[np.float64]) -> NDArray[np.float64]:
        """Where the values are drawn."""
        clipped = np.clip(intervals, self.below(_EDGE), self.above(_EDGE))
        return np.where(intervals == np.inf, self.above(_INFINITY), clipped)

    def notes(self, parts: list[BarGroup]) -> list[str]:
        """A line for the legend, if some bars lie outside."""
        count = 0
        for part in parts:
            outside = (part.intervals < self.below(_EDGE)) | (part.intervals > self.above(_EDGE))
            clipped = outside & np.isfinite(part.intervals)
            count += int(clipped.any(axis=1).sum())
        return [f"{count:,} beyond the edge"] if count else []


def _as_limits(limits: Any) -> tuple[float, float]:
    if np.shape(limits) != (2,):
        raise ValueError(f"limits must be a pair (low, high), not {limits!r}")
    low, high = (as_real(limit, "a limit") for limit in limits)
    if not -np.inf < low < high < np.inf:
        raise ValueError(f"limits must be finite and increasing, not {limits}")
    return low, high


def _range_of(diagrams: list[list[BarGroup]], in_full: list[BarGroup]) -> tuple[float, float]:
    by_diagram = [_finite_values(parts) for parts in diagrams]
    values = np.concatenate(by_diagram)
    if not len(values):
        return 0.0, 1.0
    low = float(values.min())
    high = float(values.max())

    # The slivers on the hull of an alpha complex give torsion so late that all else would shrink to a dot.
    quantiles = [np.quantile(own, _BULK_QUANTILE) for own in by_diagram if len(own)]
    end_of_bulk = max(_finite_values(in_full).max(initial=low), *quantiles)
    bulk = end_of_bulk - min(low, 0)
    if 0 < _FAR_BULKS * bulk < high - low:
        near = values[values <= low + _KEPT_BULKS * bulk]
        high = float(near.max())

    if high == low:
        high = low + max(1.0, abs(low))
    return low, high


def _finite_values(parts: list[BarGroup]) -> NDArray[np.float64]:
    if not parts:
        return np.empty(0)
    values = np.concatenate([part.intervals.ravel() for part in parts])
    return values[np.abs(values) < _LARGEST_VALUE]


def mark_areas(all_intervals: list[NDArray[np.float64]], window: Window) -> list[NDArray[np.float64]]:
    """Short bars are many and mean little, so a mark grows with its bar's length."""
    count = sum(map(len, all_intervals))
    spans = [np.ptp(np.minimum(window.place(intervals), window.high), axis=1) for intervals in all_intervals]
    longest = max(span.max(initial=0) for span in spans) or 1
    least_area = float(np.clip(300 / np.sqrt(count), 1, 30))
    return [least_area + _GROWTH * (span / longest) ** (2 if count > CROWDED else 1) for span in spans]


def frame_diagram(axes: Any, window: Window) -> None:
    """The axes of a diagram: its diagonal, the grey half below, and the line at infinity."""
    limits = window.limits
    axes.fill_between(limits, limits, limits[0], color="0.93", linewidth=0, zorder=0)
    axes.plot(limits, limits, color=_INK, linewidth=0.8, zorder=1)
    axes.set(xlim=limits, ylim=limits, xlabel=window.with_unit("Birth"), ylabel=window.with_unit("Death"))
    axes.set_aspect("equal")
    axes.set_xticks(*_ticks(window))
    _mark_infinity(axes.yaxis, axes.axhline, window)


def frame_barcode(axes: Any, window: Window) -> None:
    axes.set(xlim=window.limits, xlabel=window.with_unit("Filtration value"))
    _mark_infinity(axes.xaxis, axes.axvline, window)


def say_empty(axes: Any) -> None:
    axes.text(0.35, 0.65, "no bars", color=_INK, ha="center", transform=axes.transAxes)


def _mark_infinity(axis: Any, draw_line: Any, window: Window) -> None:
    infinity = window.above(_INFINITY)
    draw_line(infinity, color=_INK, linewidth=0.8, linestyle="dotted", zorder=1)
    name = "∞" if window.threshold == np.inf else f"> {window.threshold:.4g}\n(cut off)"
    ticks, names = _ticks(window)
    axis.set_ticks([*ticks, infinity], [*names, name])


def _ticks(window: Window) -> tuple[list[float], list[str]]:
    """Round values within the window, and their texts."""
    low = window.below(_LAST_TICK)
    high = window.above(_LAST_TICK)
    locator = matplotlib("ticker").MaxNLocator(5, steps=[1, 2, 5, 10])
    ticks = [tick for tick in locator.tick_values(low, high).tolist() if low <= tick <= high]
    return ticks, [f"{tick:.12g}" for tick in ticks]
