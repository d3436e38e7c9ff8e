"""The command's pictures. They need no screen."""

import io
from pathlib import Path
from typing import Any, NamedTuple

from ..clouds.cloud import Cloud
from ..diagrams.bar import Bar
from ..diagrams.cycle_plot import plot_cycle
from ..diagrams.diagram import WeightedDiagram
from ..diagrams.display import interval_text
from ..diagrams.drawing import plain
from ..diagrams.label_plots import primes_as_labels
from ..errors import brief, import_extra
from ..files.atomic import write_atomically
from ..homology.chains import Chain
from ..runtime.workers import Workers
from ..significance.result import PermutationTest, outcomes_of

_DRAWN = 20  # bars of one label
_CLOSE_UPS = 6


def _figure(width: float, height: float) -> Any:
    return import_extra("matplotlib.figure", "plot").Figure(figsize=(width, height), layout="constrained")


def _save(figure: Any, path: Path) -> None:
    figure.savefig(picture := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150, bbox_inches="tight")
    write_atomically(path, [picture.getvalue()])


def draw_diagram(path: Path, diagram: WeightedDiagram, test: PermutationTest | None, top: int) -> None:
    """The diagram, with a panel for each dimension if it has labels; or the tested dimension beside the test."""
    if test is not None:
        figure = _figure(16, 5.6)
        left, right = figure.subplots(1, 2, width_ratios=[1, 1.15])
        diagram.plot(
            left,
            dimension=test.dimension,
            labels=diagram.labels or primes_as_labels(prime for prime, _ in outcomes_of(test)),
        )
        test.plot(right)
    elif diagram.labels:
        figure = _figure(5.2 * min(top + 1, 4) + 2.4, 5.4)
        panels = figure.subplots(1, min(top + 1, 4), squeeze=False)[0]
        legends = [diagram.plot(axes, dimension=k).get_legend() for k, axes in enumerate(panels)]
        names = [{text.get_text() for text in legend.get_texts()} if legend else set() for legend in legends]
        for k, legend in enumerate(legends):
            if legend and any(names[k] <= later for later in names[k + 1 :]):
                legend.remove()
    else:
        diagram.plot((figure := _figure(6, 6)).add_subplot())
    _save(figure, path)


class _Hole(NamedTuple):
    """A label's longest bar, and the cycles of all its bars that are drawn."""

    title: str
    label: Any  # or the labels, to bring out
    rank: float
    cycles: list[list[Chain]]


def _holes(cloud: Cloud, diagram: WeightedDiagram, test: PermutationTest | None, k: int) -> tuple[str, list[_Hole]]:
    def hole(label: Any, name: str, bar: Bar, cycles: list[list[Chain]], rank: float, more: str = "") -> _Hole:
        return _Hole(
            f"{plain(name)}\n{interval_text(bar.birth, bar.death, diagram.threshold)}{more}", label, rank, cycles
        )

    holes, passing = [], 0
    for (label, around), outcome in outcomes_of(test).items() if test else ():
        if test and (bars := test.bars(label, around=around)):
            cycles = [test.representative_cycles(bar, label, around=around) for bar in bars[:_DRAWN]]
            name = str(label) if diagram.labels else f"prime {brief(label)}"
            name += "" if around is None else f" in {around}"
            shown = [label] if around is None else [label, around]
            rank = outcome.lengths[0] / (outcome.critical_length(0.05) or outcome.lengths[0])
            holes.append(
                hole(shown if diagram.labels else None, name, bars[0], cycles, rank, f", p = {outcome.pvalue:.2g}")
            )
            passing += len(bars)
    if holes:
        drawn = sum(len(found.cycles) for found in holes)
        return (
            f"Holes that one label fills: {'all' if drawn == passing else f'{drawn} of the'} {passing} with p ≤ 0.05",
            holes,
        )
    for label, prime in (diagram.labels or primes_as_labels(diagram.primes)).items():
        if bar := diagram.longest(k, prime=prime):
            rank = min(bar.death, diagram.threshold) - bar.birth
            holes.append(
                hole(label if diagram.labels else None, str(label), bar, [cloud.homology.cycles(bar, Workers())], rank)
            )
    if holes:
        return (
            f"The longest torsion bar of each {'label' if diagram.labels else 'prime'}"
            + "; none has p ≤ 0.05" * bool(test),
            holes,
        )
    if bar := diagram.longest(k):
        return "The longest bar", [hole(None, "free", bar, [cloud.homology.cycles(bar, Workers())], 0)]
    return f"There is no bar in dimension {k}", []


def draw_cycles(
    path: Path,
    points: Any,
    weights: Any,
    cloud: Cloud,
    diagram: WeightedDiagram,
    test: PermutationTest | None,
    k: int,
) -> None:
    """All points with the cycles of the significant bars, or else of the longest, and close-ups of the best."""
    title, holes = _holes(cloud, diagram, test, k)
    best = sorted(holes, key=lambda hole: -hole.rank)[:_CLOSE_UPS]
    columns = (len(best) + 1) // 2
    figure, projection = _figure(10.4 + 3.7 * columns, 8), "3d" if points.shape[1] == 3 else None
    grid = figure.add_gridspec(2, 1 + columns, width_ratios=[2.3] + [1] * columns)
    colours = {"vertex_weights": weights, "labels": diagram.labels}
    everything = [chain for hole in holes for chains in hole.cycles for chain in chains]
    whole: Any = plot_cycle(points, everything, figure.add_subplot(grid[:, 0], projection=projection), **colours)
    whole.set_title(title)
    for index, hole in enumerate(best):
        axes = figure.add_subplot(grid[index // columns, 1 + index % columns], projection=projection)
        plot_cycle(points, hole.cycles[0], axes, **colours, label=hole.label, zoom=True)
        axes.set_title(f"({index + 1}) {hole.title}", fontsize="medium")
        axes.tick_params(labelsize="small")
        axes.locator_params(nbins=4)
        if legend := axes.get_legend():
            legend.remove()
        for chains in hole.cycles:  # a label's holes all bear the number of its close-up
            corners = points[[vertex for simplex in chains[0] for vertex in simplex]]
            badge = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": "black"}
            style = {"ha": "center", "va": "bottom", "bbox": badge, "fontsize": "small", "zorder": 6}
            whole.text(*corners[corners[:, 1].argmax()], str(index + 1), **style)
    _save(figure, path)
