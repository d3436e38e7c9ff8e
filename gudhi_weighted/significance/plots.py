"""Pictures of a permutation test."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..diagrams.drawing import axes_or_new
from ..diagrams.label_plots import Look, looks_of, primes_as_labels
from ..errors import import_extra
from .outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Outcomes = dict[tuple[Any, Any], Outcome]

_BAND = "0.88"


def _looks(outcomes: Outcomes) -> dict[Any, Look]:
    """By label, as in every other picture."""
    primes = {label: outcome.prime for (label, _), outcome in outcomes.items()}
    labels = next(iter(outcomes.values())).diagram.labels
    looks = looks_of(labels or primes_as_labels(primes))
    return {label: looks[prime] for label, prime in primes.items()}


def draw_labels(outcomes: Outcomes, given: "Axes | None", alpha: float) -> "Axes":
    axes, looks = axes_or_new(given, 8.5, 1.7 + 0.45 * len(outcomes)), _looks(outcomes)
    lengths = np.concatenate([[*outcome.lengths, *outcome.null] for outcome in outcomes.values()])
    end = 1.06 * lengths.max(initial=0, where=np.isfinite(lengths)) or 1  # infinite bars stand at the edge
    for row, ((label, _), outcome) in enumerate(outcomes.items()):
        look, passing, spans = looks[label], outcome.count(alpha), np.minimum(outcome.lengths, end)
        axes.barh(row, min(outcome.critical_length(alpha), end), 0.8, color=_BAND, zorder=0)
        heights = row + np.random.default_rng(0).uniform(-0.3, 0.3, len(spans)) * (np.arange(len(spans)) > 0)
        style = {"color": look.colour, "marker": look.marker}
        axes.scatter(
            spans[passing:], heights[passing:], 9, linewidths=0, alpha=0.55, rasterized=len(lengths) > 2_000, **style
        )
        axes.scatter(spans[:passing], heights[:passing], 50, edgecolors="black", linewidths=0.8, clip_on=False, **style)
        verdict = f"p = {outcome.pvalue:.3g}" + (f", {passing} bar{'s' * (passing > 1)}" if passing else "")
        weight = "bold" if passing else "normal"
        axes.text(1.02, row, verdict, transform=axes.get_yaxis_transform(), va="center", fontweight=weight)
    axes.set_yticks(range(len(outcomes)), [looks[label].name for label, _ in outcomes])
    axes.tick_params(axis="y", length=0)
    axes.set(
        xlim=(0, end), ylim=(len(outcomes) - 0.4, -0.6), xlabel=f"Length of a bar in dimension {outcome.dimension}"
    )
    title = f"Bars beyond the grey band have p ≤ {alpha:.2g} in {len(outcome.null):,} shuffles"
    axes.set_title(
        title
        if 1 / (1 + len(outcome.null)) <= alpha
        else f"With {len(outcome.null)} shuffles no bar can have p ≤ {alpha:.2g}",
        fontsize="medium",
    )
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def draw_pairs(outcomes: Outcomes, given: "Axes | None", alpha: float) -> "Axes":
    looks = _looks(outcomes)
    place, count = {label: index for index, label in enumerate(looks)}, len(looks)
    axes, ratios = axes_or_new(given, 4.4 + 0.62 * count, 2.6 + 0.55 * count), np.full((count, count), np.nan)
    for (label, around), outcome in outcomes.items():
        longest, critical = float(outcome.lengths[:1].sum()), outcome.critical_length(alpha)
        ratio = 1 if longest == critical != 0 else longest / critical if critical else np.inf if longest else 0
        ratios[place[label], place[around]] = ratio
    top = max(ratios.max(initial=0, where=np.isfinite(ratios)), 2)
    image = axes.imshow(np.minimum(ratios, top), cmap="YlOrBr", vmin=1, vmax=top)
    image.set_cmap(image.get_cmap().with_extremes(under="white"))
    for (label, around), outcome in outcomes.items():
        row, column, passing = place[label], place[around], outcome.count(alpha)
        ink = "white" if ratios[row, column] > 0.4 + 0.6 * top else "black"
        text = f"{outcome.pvalue:.2g}" + (f"\n{passing} bar{'s' * (passing > 1)}" if passing else "")
        axes.text(
            column,
            row,
            text,
            color=ink,
            ha="center",
            va="center",
            fontsize="small",
            fontweight="bold" if passing else "normal",
        )
        if passing:
            frame = import_extra("matplotlib.patches", "plot").Rectangle((column - 0.47, row - 0.47), 0.94, 0.94)
            axes.add_patch(frame).set(fill=False, edgecolor="black", linewidth=1.6)
    names = [look.name for look in looks.values()]
    axes.set_xticks(range(count), names, rotation=35, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(count), names)
    axes.set(xlabel="Holes among", ylabel="Filled by", facecolor=_BAND)
    axes.set_title(f"p of the longest bar. Framed: p ≤ {alpha:.2g}", fontsize="medium")
    axes.figure.colorbar(image, ax=axes, shrink=0.8, extend="min", label="Longest bar over the reach of shuffles")
    return axes
