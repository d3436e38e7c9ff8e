"""What the command's pictures show."""

from pathlib import Path
from typing import Any

from ..diagrams.bar import Bar
from ..diagrams.cycle_plot import as_scatter, simplices_of
from ..diagrams.diagram import WeightedDiagram, contents_of
from ..diagrams.display import interval_text
from ..diagrams.parts import bars_to_draw
from ..errors import brief, shown
from ..filtrations.weighted import WeightedFiltration
from ..plots import pages
from ..plots.canvas import save
from ..plots.clouds import Cycle
from ..plots.pages import LabelCycles
from ..plots.styles import primes_as_labels
from ..runtime.workers import Workers
from ..significance.outcome import LEVEL
from ..significance.result import PermutationTest, findings_of, is_of_pairs, labels_to_draw, outcomes_of

_MOST_PANELS = 4
_MOST_CYCLES = 20  # of one label


def draw_diagram(path: Path, diagram: WeightedDiagram, test: PermutationTest | None, top: int) -> None:
    """The diagram, with a panel for each dimension if it has labels; or the tested dimension beside the test."""
    contents = contents_of(diagram)
    if test is not None:
        bars = bars_to_draw(contents, test.dimension, labels=labels_to_draw(test))
        page = pages.tested_page(bars, findings_of(test, LEVEL))
    elif diagram.labels:
        dimensions = range(min(top + 1, _MOST_PANELS))
        page = pages.panels_page([bars_to_draw(contents, dimension) for dimension in dimensions])
    else:
        page = pages.diagram_page(bars_to_draw(contents))
    save(page, path)


def draw_cycles(
    path: Path,
    points: Any,
    weighted: WeightedFiltration[Any],
    diagram: WeightedDiagram,
    test: PermutationTest | None,
    k: int,
) -> None:
    """All points with the cycles of the significant bars, or else of the longest, and close-ups of the best."""
    title, holes = _choose_holes(weighted, diagram, test, k)
    table, codes = weighted.weights.table, weighted.weights.codes
    weights = [table[code] for code in codes.tolist()] if weighted.weights.were_given else None
    scatter = as_scatter(points, weights, diagram.labels)
    save(pages.cycles_page(title, scatter, holes), path)


def _choose_holes(
    weighted: WeightedFiltration[Any], diagram: WeightedDiagram, test: PermutationTest | None, k: int
) -> tuple[str, list[LabelCycles]]:
    """The most telling bars that there are, and a title that says which those are."""
    if test is not None:
        passing = _passing_holes(weighted, test)
        if passing:
            return _title_of_passing(test, passing), passing

    labels = diagram.labels or primes_as_labels(diagram.primes)
    subject = "label" if diagram.labels else "prime"
    if test is not None:
        tested = {outcome.prime for outcome in outcomes_of(test).values()}
        if not tested.issuperset(labels.values()):
            labels = {label: prime for label, prime in labels.items() if prime in tested}
            subject = f"tested {subject}"
    longest = _longest_of_each_label(weighted, diagram, labels, k)
    if longest:
        title = f"The longest torsion bar of each {subject}"
        if test is not None:
            title += f"; none has p ≤ {LEVEL}"
        return title, longest

    bar = diagram.longest(k)
    if bar is None:
        return f"There is no bar in dimension {k}", []
    return "The longest bar", [_one_hole(weighted, bar, "free", prime=None)]


def _passing_holes(weighted: WeightedFiltration[Any], test: PermutationTest) -> list[LabelCycles]:
    found = []
    for (label, around), outcome in outcomes_of(test).items():
        bars = outcome.longest(outcome.count(LEVEL))
        if bars:
            found.append(_tested_holes(weighted, test, bars, label, around))
    return found


def _tested_holes(
    weighted: WeightedFiltration[Any], test: PermutationTest, bars: list[Bar], label: Any, around: Any
) -> LabelCycles:
    outcome = outcomes_of(test)[label, around]
    if not weighted.labels:
        name = f"prime {brief(label)}"
        chosen = None
    elif around is None:
        name = shown(label)
        chosen = [weighted.labels[label]]
    else:
        name = f"{shown(label)}\nshuffled with {shown(around)}"
        chosen = [weighted.labels[label], weighted.labels[around]]
    title = f"{_caption(weighted, bars[0], name)}, p = {outcome.pvalue:.2g}"

    critical_length = outcome.critical_length(LEVEL)
    merit = outcome.lengths[0] / critical_length if critical_length else 1
    cycles = []
    for bar in bars[:_MOST_CYCLES]:
        chains = test.representative_cycles(bar, label, around=around)
        cycles.append(Cycle(simplices_of(chains), outcome.prime))
    return LabelCycles(title, chosen, merit, cycles)


def _title_of_passing(test: PermutationTest, passing: list[LabelCycles]) -> str:
    total = sum(outcome.count() for outcome in outcomes_of(test).values())
    drawn = sum(len(holes.cycles) for holes in passing)
    share = "all" if drawn == total else f"{drawn} of the"
    subject = "Holes that one label fills"
    if is_of_pairs(test):
        subject = "Bars that speak against two labels being mixed at random"
    return f"{subject}: {share} {total} with p ≤ {LEVEL}"


def _longest_of_each_label(
    weighted: WeightedFiltration[Any], diagram: WeightedDiagram, labels: dict[Any, Any], k: int
) -> list[LabelCycles]:
    found = []
    for label, prime in labels.items():
        bar = contents_of(diagram).by_label.longest(k, "torsion", False, prime)
        if bar is not None:
            found.append(_one_hole(weighted, bar, shown(label), prime))
    return found


def _one_hole(weighted: WeightedFiltration[Any], bar: Bar, name: str, prime: Any) -> LabelCycles:
    chosen = [prime] if weighted.labels and prime is not None else None
    length = min(bar.death, weighted.filtration.threshold) - bar.birth
    chains = weighted.cycles(bar, False, Workers())
    return LabelCycles(_caption(weighted, bar, name), chosen, length, [Cycle(simplices_of(chains), prime)])


def _caption(weighted: WeightedFiltration[Any], bar: Bar, name: str) -> str:
    return f"{name}\n{interval_text(bar.birth, bar.death, weighted.filtration.threshold)}"
