"""A label's colour and marker, which are the same in every picture, and the legend that names them."""

from collections.abc import Iterable, Mapping, Sequence
from math import ceil
from typing import Any, NamedTuple

from ..errors import brief, shown
from .canvas import draw_legend, matplotlib, plain, size_in_points

GREY = "#c0c0c0"

_OKABE_AND_ITO = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
# Each lies far from those before it under all three kinds of dichromacy.
_SAFE = ["#550066", "#66ff99", "#883300", "#2211cc", "#444444", "#f0e442"]
# Each lies far from those before it for most eyes. For others, the markers help.
_FURTHER = ["#556600", "#990044", "#dd00ff", "#ffaa99", "#55dddd", "#66bb00", "#aa99ff", "#997766", "#005533"]
_FURTHER += ["#ff2255", "#aaaa77", "#668888", "#775599", "#eebbee", "#554422", "#aa0088", "#005566", "#0066ff"]
COLOURS = _OKABE_AND_ITO + _SAFE + _FURTHER
_MARKERS = "os^DvPX<>ph*d"  # 13 markers and 30 colours make 390 pairs before one repeats
# An area has no marker, so it takes another hatch each time that the colours start again.
_HATCHES = ["", "////", "....", "xxxx", "\\\\\\\\", "||||", "----", "oo"]

# The factor on a marker's size that gives it about the area of a disc.
_SCALES = {"o": 1, ".": 1, "s": 0.88, "D": 0.88, "h": 1.1, "*": 1.6}
_USUAL_SCALE = 1.2

MOST_IN_LEGEND = 60
_SHORT_LEGEND = 15  # lines; a longer one is set tightly
_TIGHT = {"fontsize": 8, "labelspacing": 0.3, "columnspacing": 1, "handletextpad": 0.3}
_TIGHT_LINE = 10.5  # points of height
_BESIDE = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}
_INSIDE = {"loc": "lower right", "bbox_to_anchor": (1, 0), "fontsize": "x-small"}


class LabelStyle(NamedTuple):
    name: str  # safe to hand to Matplotlib
    colour: str
    marker: str
    hatch: str = ""

    @property
    def scale(self) -> float:
        return _SCALES.get(self.marker, _USUAL_SCALE)


def styles_of(labels: Mapping[Any, Any], skipped: int = 0) -> dict[Any, LabelStyle]:
    """The style of each prime, from `{label: prime}`. Give all labels, also those that are not drawn.

    The first `skipped` styles are left for others.
    """
    primes = sorted(dict.fromkeys(labels.values()), key=_rank)
    styles = {}
    for place, prime in enumerate(primes, skipped):
        names = [shown(label) for label in labels if labels[label] == prime]
        styles[prime] = nth_style(place, plain(", ".join(names)))
    return styles


def nth_style(place: int, name: str) -> LabelStyle:
    hatch = _HATCHES[place // len(COLOURS) % len(_HATCHES)]
    return LabelStyle(name, COLOURS[place % len(COLOURS)], _MARKERS[place % len(_MARKERS)], hatch)


def _rank(prime: Any) -> tuple[int, str]:
    """Orders integers by size, and also the primes of rings that have no order."""
    text = brief(prime)
    return len(text), text


def primes_as_labels(primes: Iterable[Any]) -> dict[Any, Any]:
    """Labels for weights that have none."""
    return {f"prime {brief(prime)}": prime for prime in primes}


def layer_for(count: int) -> float:
    """Between 0 and 1, to add to a z-order: the fewer marks a label has, the higher they lie."""
    return 1 / (1 + count)


def add_legend(axes: Any, styles: Sequence[LabelStyle], notes: Sequence[str] = (), inside: bool = False) -> None:
    """Name the styles, beside the axes or, if few, `inside` at the lower right. A note has no marker."""
    if len(styles) > MOST_IN_LEGEND:
        notes = [f"and {len(styles) - MOST_IN_LEGEND} more", *notes]
        styles = styles[:MOST_IN_LEGEND]
    handles = [_handle(marker=style.marker, color=style.colour, markersize=7 * style.scale) for style in styles]
    handles += [_handle() for _ in notes]
    texts = [*(style.name for style in styles), *notes]
    add_full_legend(axes, handles, texts, inside)


def add_full_legend(axes: Any, handles: Sequence[Any], names: Sequence[str], inside: bool = False) -> None:
    """As `add_legend` for handles of any kind, however many there are."""
    if handles:
        draw_legend(axes, handles, names, frameon=False, borderaxespad=0, **_arrangement(axes, len(names), inside))


def _arrangement(axes: Any, lines: int, inside: bool) -> dict[str, Any]:
    """A long legend would cover the picture, so it always stands beside it, in columns as tall as the axes."""
    if lines <= _SHORT_LEGEND:
        return _INSIDE if inside else _BESIDE
    _, height = size_in_points(axes)
    return {**_BESIDE, **_TIGHT, "ncols": ceil(lines * _TIGHT_LINE / height)}


def _handle(**options: Any) -> Any:
    return matplotlib("lines").Line2D([], [], linestyle="none", **options)
