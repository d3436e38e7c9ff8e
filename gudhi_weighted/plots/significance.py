"""Pictures of a permutation test: a row of bars or of shuffles for each label, or a heat map of pairs."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import counted
from .canvas import CROWDED, axes_or_new, matplotlib, size_in_points
from .styles import LabelStyle

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAND = "0.88"
_JITTER = 0.3  # of a row's height

# In inches.
_ROW = 0.45
_TIGHT_ROW = 0.28
_ROOMY_HEIGHT = 5.4  # rows tighten before they need more than this
_CELL = 0.55
_LETTER = 0.08
_TITLES = 1.7
_COLOUR_BAR = 2.4

_LEAST_COLUMNS = 6  # the title is about so wide
_DARK = 0.6  # above this place on the scale of colours, text is white
_FRAME = 0.9  # of a cell's side
_CELL_IN_EMS = 4.2  # so that "12 bars" fits
_NAME_IN_EMS = 1.7  # so that slanted names do not touch
_LEAST_FONT = 5.5  # points
_LARGEST_FONT = 9.5


class Finding(NamedTuple):
    """What the test found for one label, or one ordered pair."""

    style: LabelStyle
    around: LabelStyle | None
    lengths: NDArray[np.float64]  # of the bars, the longest first; with a `Tail`, the statistic alone
    null: NDArray[np.float64]  # the statistic under each shuffle
    critical_length: float
    pvalue: float
    passing: int  # the number of bars


class Tail(NamedTuple):
    """The words for a test that gives no p to single bars."""

    statistic: str
    meaning: str  # of a small p


class Findings(NamedTuple):
    rows: list[Finding]
    styles: list[LabelStyle]  # of all labels, in order
    dimension: int
    n_permutations: int
    alpha: float
    tail: Tail | None = None

    @property
    def is_heat_map(self) -> bool:
        return self.rows[0].around is not None and self.tail is None

    @property
    def tested(self) -> list[LabelStyle]:
        present = {finding.style for finding in self.rows}
        return [style for style in self.styles if style in present]

    @property
    def others(self) -> list[LabelStyle]:
        """The labels that come second in some pair."""
        present = {finding.around for finding in self.rows}
        return [style for style in self.styles if style in present]


def size_of_test(findings: Findings) -> tuple[float, float]:
    """The width and height that its picture needs, in inches."""
    if not findings.is_heat_map:
        count = len(findings.rows)
        return 8.5, _TITLES + float(np.clip(_ROOMY_HEIGHT, _TIGHT_ROW * count, _ROW * count))
    rows = len(findings.tested)
    columns = max(len(findings.others), _LEAST_COLUMNS)
    names = _LETTER * max(len(style.name) for style in findings.styles)
    slanted_names = 0.7 * names
    return names + _CELL * columns + _COLOUR_BAR, _TITLES + _CELL * rows + slanted_names


def draw_test(findings: Findings, given: "Axes | None") -> "Axes":
    axes = axes_or_new(given, *size_of_test(findings))
    if findings.is_heat_map:
        _draw_pairs(axes, findings)
    else:
        _draw_labels(axes, findings)
    return axes


def _draw_labels(axes: Any, findings: Findings) -> None:
    count = len(findings.rows)
    lengths = np.concatenate([np.append(finding.lengths, finding.null) for finding in findings.rows])
    longest = _largest_finite(lengths)
    end = 1.06 * longest if longest else 1
    for row, finding in enumerate(findings.rows):
        if findings.tail:
            heights = row + np.random.default_rng(0).uniform(-_JITTER, _JITTER, len(finding.null))
            axes.scatter(np.minimum(finding.null, end), heights, 7, color="0.7", linewidths=0, zorder=0)
        else:
            axes.barh(row, min(finding.critical_length, end), 0.8, color=_BAND, zorder=0)
        _draw_lengths(axes, row, finding, end, crowded=len(lengths) > CROWDED, are_bars=not findings.tail)
        _write_verdict(axes, row, finding, are_bars=not findings.tail)

    names = [own.style.name + (f" with {own.around.name}" if own.around else "") for own in findings.rows]
    measure = findings.tail.statistic if findings.tail else "Length of a bar"
    axes.set_yticks(range(count), names)
    axes.tick_params(axis="y", length=0)
    start = -0.02 * end if findings.tail else 0  # a statistic is often 0, and must not cover the name
    axes.set(xlim=(start, end), ylim=(count - 0.4, -0.6), xlabel=f"{measure} in dimension {findings.dimension}")
    axes.set_title(_title(findings), fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)


def _draw_lengths(axes: Any, row: int, finding: Finding, end: float, crowded: bool, are_bars: bool) -> None:
    """A mark for each bar, large and outlined if it passes. Infinite bars stand at the `end` of the axis."""
    lengths = np.minimum(finding.lengths, end)
    heights = row + np.random.default_rng(0).uniform(-_JITTER, _JITTER, len(lengths))
    heights[:1] = row  # the longest is level with its p
    passing = slice(finding.passing)
    failing = slice(finding.passing, None)
    options = {"color": finding.style.colour, "marker": finding.style.marker}
    faint = {"s": 9, "alpha": 0.55} if are_bars else {"s": 50, "clip_on": False}
    axes.scatter(lengths[failing], heights[failing], linewidths=0, rasterized=crowded, **faint, **options)
    axes.scatter(lengths[passing], heights[passing], 50, edgecolors="black", linewidths=0.8, clip_on=False, **options)


def _write_verdict(axes: Any, row: int, finding: Finding, are_bars: bool) -> None:
    verdict = f"p = {finding.pvalue:.3g}"
    if finding.passing and are_bars:
        verdict += f", {counted(finding.passing, 'bar')}"
    weight = "bold" if finding.passing else "normal"
    axes.text(1.02, row, verdict, transform=axes.get_yaxis_transform(), va="center", fontweight=weight)


def _title(findings: Findings) -> str:
    passes = f"p ≤ {findings.alpha:.2g}"
    if findings.tail:
        shuffles = f"The data in colour, and {findings.n_permutations:,} shuffles in grey"
        return f"{shuffles}\nOutlined, with {passes}: {findings.tail.meaning}"
    least_pvalue = 1 / (1 + findings.n_permutations)
    if least_pvalue > findings.alpha:
        return f"With {findings.n_permutations} shuffles no bar can have {passes}"
    if findings.is_heat_map:
        return f"Are the two labels mixed at random?\nFramed: {passes} in {findings.n_permutations:,} shuffles"
    return f"Bars beyond the grey band have {passes} in {findings.n_permutations:,} shuffles"


def _draw_pairs(axes: Any, findings: Findings) -> None:
    """A row for each tested label, and a column for each label that it was shuffled with."""
    rows = {style: place for place, style in enumerate(findings.tested)}
    columns: dict[LabelStyle | None, int] = {style: place for place, style in enumerate(findings.others)}
    cells = {(rows[finding.style], columns[finding.around]): finding for finding in findings.rows}
    ratios = np.full((len(rows), len(columns)), np.nan)
    for cell, finding in cells.items():
        ratios[cell] = _ratio(finding)

    darkness = _draw_heat(axes, ratios)
    _name_pairs(axes, findings)
    side = _side_of_cell(axes, ratios.shape)
    axes.tick_params(labelsize=np.clip(side / _NAME_IN_EMS, _LEAST_FONT, _LARGEST_FONT))
    font_size = min(side / _CELL_IN_EMS, _LARGEST_FONT)
    for cell, finding in cells.items():
        if finding.passing:
            _frame_cell(axes, cell, width=max(font_size / 6, 0.6))
        if font_size >= _LEAST_FONT:
            _write_cell(axes, cell, finding, font_size, is_dark=darkness[cell] > _DARK)


def _draw_heat(axes: Any, ratios: NDArray[np.float64]) -> NDArray[np.float64]:
    """Returns each cell's place on the scale of colours, which is 1 for the darkest."""
    top = max(_largest_finite(ratios), 2)
    capped = np.minimum(ratios, top)
    colours = matplotlib("cm").YlOrBr.with_extremes(under="white")
    image = axes.imshow(capped, cmap=colours, vmin=1, vmax=top, aspect="auto")
    axes.figure.colorbar(image, ax=axes, shrink=0.8, extend="min", label="Longest bar over\nthe reach of shuffles")
    axes.set_facecolor(_BAND)
    return (capped - 1) / (top - 1)


def _name_pairs(axes: Any, findings: Findings) -> None:
    rows = [style.name for style in findings.tested]
    columns = [style.name for style in findings.others]
    axes.set_yticks(range(len(rows)), rows)
    axes.set_xticks(range(len(columns)), columns, rotation=45, ha="right", rotation_mode="anchor")
    axes.set(xlabel="Shuffled with", ylabel="Bars of")
    axes.set_title(_title(findings), fontsize="medium")

    # Lines between the cells lead the eye from a cell to its names.
    axes.hlines(np.arange(1, len(rows)) - 0.5, *axes.get_xlim(), color=_BAND, linewidth=0.6, zorder=0.5)
    axes.vlines(np.arange(1, len(columns)) - 0.5, *axes.get_ylim(), color=_BAND, linewidth=0.6, zorder=0.5)


def _side_of_cell(axes: Any, shape: tuple[int, ...]) -> float:
    """The shorter side, in points."""
    axes.figure.figure.draw_without_rendering()  # only the layout knows what room the names leave
    width, height = size_in_points(axes)
    rows, columns = shape
    return min(width / columns, height / rows)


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


def _frame_cell(axes: Any, cell: tuple[int, int], width: float) -> None:
    row, column = cell
    corner = (column - _FRAME / 2, row - _FRAME / 2)
    frame = matplotlib("patches").Rectangle(corner, _FRAME, _FRAME, fill=False, edgecolor="black", linewidth=width)
    axes.add_patch(frame)


def _write_cell(axes: Any, cell: tuple[int, int], finding: Finding, font_size: float, is_dark: bool) -> None:
    row, column = cell
    text = f"{finding.pvalue:.2g}"
    options = {"color": "0.45", "fontweight": "normal"}
    if finding.passing:
        text += f"\n{counted(finding.passing, 'bar')}"
        options = {"color": "black", "fontweight": "bold"}
    if is_dark:
        options["color"] = "white"
    axes.text(column, row, text, ha="center", va="center", fontsize=font_size, **options)


def _largest_finite(values: NDArray[np.float64]) -> float:
    return float(values.max(initial=0, where=np.isfinite(values)))
