"""Pictures of a permutation test: a row of bars for each label, or a heat map of pairs."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import counted
from .canvas import CROWDED, axes_or_new, matplotlib
from .looks import Look

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAND = "0.88"
_JITTER = 0.3  # of a row's height


class Finding(NamedTuple):
    """What the test found for one label, or one ordered pair."""

    look: Look
    around: Look | None
    lengths: NDArray[np.float64]  # of the bars, the longest first
    null: NDArray[np.float64]  # the longest length under each shuffle
    critical_length: float
    pvalue: float
    passing: int  # the number of bars


class Findings(NamedTuple):
    rows: list[Finding]
    dimension: int
    n_permutations: int
    alpha: float

    @property
    def of_pairs(self) -> bool:
        return self.rows[0].around is not None


def draw_test(findings: Findings, given: "Axes | None") -> "Axes":
    if findings.of_pairs:
        return _draw_pairs(findings, given)
    return _draw_labels(findings, given)


def _draw_labels(findings: Findings, given: "Axes | None") -> "Axes":
    count = len(findings.rows)
    axes = axes_or_new(given, 8.5, 1.7 + 0.45 * count)
    lengths = np.concatenate([np.append(finding.lengths, finding.null) for finding in findings.rows])
    end = 1.06 * _largest_finite(lengths) or 1
    for row, finding in enumerate(findings.rows):
        axes.barh(row, min(finding.critical_length, end), 0.8, color=_BAND, zorder=0)
        _draw_lengths(axes, row, finding, end, crowded=len(lengths) > CROWDED)
        _write_verdict(axes, row, finding)

    axes.set_yticks(range(count), [finding.look.name for finding in findings.rows])
    axes.tick_params(axis="y", length=0)
    axes.set(xlim=(0, end), ylim=(count - 0.4, -0.6), xlabel=f"Length of a bar in dimension {findings.dimension}")
    axes.set_title(_title_of_labels(findings), fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _draw_lengths(axes: Any, row: int, finding: Finding, end: float, crowded: bool) -> None:
    """A mark for each bar, large and outlined if it passes. Infinite bars stand at the `end` of the axis."""
    lengths = np.minimum(finding.lengths, end)
    heights = row + np.random.default_rng(0).uniform(-_JITTER, _JITTER, len(lengths))
    heights[:1] = row  # the longest is level with its p
    passing = slice(finding.passing)
    failing = slice(finding.passing, None)
    style = {"color": finding.look.colour, "marker": finding.look.marker}
    axes.scatter(lengths[failing], heights[failing], 9, linewidths=0, alpha=0.55, rasterized=crowded, **style)
    axes.scatter(lengths[passing], heights[passing], 50, edgecolors="black", linewidths=0.8, clip_on=False, **style)


def _write_verdict(axes: Any, row: int, finding: Finding) -> None:
    verdict = f"p = {finding.pvalue:.3g}"
    if finding.passing:
        verdict += f", {counted(finding.passing, 'bar')}"
    weight = "bold" if finding.passing else "normal"
    axes.text(1.02, row, verdict, transform=axes.get_yaxis_transform(), va="center", fontweight=weight)


def _title_of_labels(findings: Findings) -> str:
    least_pvalue = 1 / (1 + findings.n_permutations)
    if least_pvalue > findings.alpha:
        return f"With {findings.n_permutations} shuffles no bar can have p ≤ {findings.alpha:.2g}"
    return f"Bars beyond the grey band have p ≤ {findings.alpha:.2g} in {findings.n_permutations:,} shuffles"


def _draw_pairs(findings: Findings, given: "Axes | None") -> "Axes":
    looks: list[Any] = list(dict.fromkeys(finding.look for finding in findings.rows))
    count = len(looks)
    axes = axes_or_new(given, 4.4 + 0.62 * count, 2.6 + 0.55 * count)
    cells = {(looks.index(finding.look), looks.index(finding.around)): finding for finding in findings.rows}
    ratios = np.full((count, count), np.nan)
    for cell, finding in cells.items():
        ratios[cell] = _ratio(finding)

    top = max(_largest_finite(ratios), 2)
    colours = matplotlib("cm").YlOrBr.with_extremes(under="white")
    image = axes.imshow(np.minimum(ratios, top), cmap=colours, vmin=1, vmax=top)
    for cell, finding in cells.items():
        is_dark = ratios[cell] > 0.4 + 0.6 * top
        _fill_cell(axes, cell, finding, ink="white" if is_dark else "black")

    names = [look.name for look in looks]
    axes.set_xticks(range(count), names, rotation=35, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(count), names)
    axes.set(xlabel="Holes among", ylabel="Filled by", facecolor=_BAND)
    axes.set_title(f"p of the longest bar. Framed: p ≤ {findings.alpha:.2g}", fontsize="medium")
    axes.figure.colorbar(image, ax=axes, shrink=0.8, extend="min", label="Longest bar over the reach of shuffles")
    return axes


def _ratio(finding: Finding) -> float:
    """The longest bar's length over the length that it must exceed."""
    longest = float(finding.lengths.max(initial=0))
    if longest == 0:
        return 0
    if longest == finding.critical_length:  # both may be infinite
        return 1
    if finding.critical_length == 0:
        return np.inf
    return longest / finding.critical_length


def _fill_cell(axes: Any, cell: tuple[int, int], finding: Finding, ink: str) -> None:
    row, column = cell
    text = f"{finding.pvalue:.2g}"
    weight = "normal"
    if finding.passing:
        text += f"\n{counted(finding.passing, 'bar')}"
        weight = "bold"
        corner = (column - 0.47, row - 0.47)
        axes.add_patch(
            matplotlib("patches").Rectangle(corner, 0.94, 0.94, fill=False, edgecolor="black", linewidth=1.6)
        )
    axes.text(column, row, text, color=ink, ha="center", va="center", fontsize="small", fontweight=weight)


def _largest_finite(values: NDArray[np.float64]) -> float:
    return float(values.max(initial=0, where=np.isfinite(values)))
