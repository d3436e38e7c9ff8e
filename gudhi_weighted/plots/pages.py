"""The command's pages, each a whole figure for `canvas.save`."""

from typing import Any, NamedTuple

from .bars import DiagramBars
from .canvas import new_page, plain, widen_for_legends
from .clouds import Cycle, Scatter, corners_of, draw_cycles
from .diagrams import draw_diagram
from .significance import Findings, draw_test, size_of_test

_DIAGRAM_WIDTH = 8.5  # inches, with its legend
_DIAGRAM_HEIGHT = 5.6
_CLOSE_UPS = 6
_BADGE = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": "black"}


def diagram_page(bars: DiagramBars) -> Any:
    page = new_page(6, 6)
    draw_diagram(bars, page.add_subplot(), limits=None)
    return page


def panels_page(panels: list[DiagramBars]) -> Any:
    """A diagram for each dimension, in a row."""
    page = new_page(5.2 * len(panels) + 2.4, 5.4)
    (row,) = page.subplots(1, len(panels), squeeze=False)
    for bars, axes in zip(panels, row, strict=True):
        draw_diagram(bars, axes, limits=None)
    _remove_repeated_legends([axes.get_legend() for axes in row if axes.get_legend()])
    widen_for_legends(page)
    return page


def _remove_repeated_legends(legends: list[Any]) -> None:
    """A legend goes if one further right says all that it says."""
    texts = [{text.get_text() for text in legend.get_texts()} for legend in legends]
    for place, legend in enumerate(legends):
        if any(texts[place] <= later for later in texts[place + 1 :]):
            legend.remove()


def tested_page(bars: DiagramBars, findings: Findings) -> Any:
    """The diagram of the tested dimension, beside the test."""
    test_width, test_height = size_of_test(findings)
    page = new_page(_DIAGRAM_WIDTH + test_width, max(test_height, _DIAGRAM_HEIGHT))
    # Each half has its own layout, so that the test's long names leave the diagram alone.
    left, right = page.subfigures(1, 2, width_ratios=[_DIAGRAM_WIDTH, test_width])
    draw_diagram(bars, left.add_subplot(), limits=None)
    draw_test(findings, right.add_subplot())
    return page


class LabelCycles(NamedTuple):
    """The bars of one label, or one pair, that are drawn. The first, which is the longest, gets the close-up."""

    title: str
    chosen: list[Any] | None  # the primes whose points the close-up brings out
    merit: float  # the greatest get a close-up
    cycles: list[Cycle]  # one for each bar


def cycles_page(title: str, scatter: Scatter, all_holes: list[LabelCycles]) -> Any:
    """All points with all cycles, and beside them two rows of numbered close-ups."""
    best = sorted(all_holes, key=lambda holes: -holes.merit)[:_CLOSE_UPS]
    columns = (len(best) + 1) // 2
    page = new_page(10.4 + 3.7 * columns, 8)
    grid = page.add_gridspec(2, 1 + columns, width_ratios=[2.3] + [1] * columns)

    whole = page.add_subplot(grid[:, 0], projection=scatter.projection)
    cycles = [cycle for holes in all_holes for cycle in holes.cycles]
    draw_cycles(scatter, cycles, whole, chosen=None, zoom=False)
    whole.set_title(title)

    for place, holes in enumerate(best):
        row, column = divmod(place, columns)
        axes = page.add_subplot(grid[row, 1 + column], projection=scatter.projection)
        _draw_close_up(axes, scatter, holes, place + 1)
        for cycle in holes.cycles:
            _add_badge(whole, scatter, cycle, place + 1)
    widen_for_legends(page)
    return page


def _draw_close_up(axes: Any, scatter: Scatter, holes: LabelCycles, number: int) -> None:
    draw_cycles(scatter, holes.cycles[:1], axes, holes.chosen, zoom=True)
    axes.set_title(f"({number}) {plain(holes.title)}", fontsize="medium")
    axes.tick_params(labelsize="small")
    axes.locator_params(nbins=4)
    if axes.get_legend():
        axes.get_legend().remove()


def _add_badge(axes: Any, scatter: Scatter, cycle: Cycle, number: int) -> None:
    """The number of a close-up, on top of a cycle."""
    corners = corners_of([cycle], scatter.points)
    top = corners[corners[:, 1].argmax()]
    axes.text(*top, str(number), ha="center", va="bottom", bbox=_BADGE, fontsize="small", zorder=6)
