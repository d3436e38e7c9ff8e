"""A label's colour and marker, which are the same in every picture, and the legend that names them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import brief
from .canvas import matplotlib, plain

GREY = "#c0c0c0"

_OKABE_AND_ITO = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
# Each lies far from those before it under all three kinds of dichromacy.
_SAFE = ["#550066", "#66ff99", "#883300", "#2211cc", "#444444", "#f0e442"]
_COLOURS = _OKABE_AND_ITO + _SAFE
_MARKERS = "os^DvPX<>ph*d"  # one more than the colours, so that no pair repeats for long

# The factor on a marker's size that gives it about the area of a disc.
_SCALES = {"o": 1, ".": 1, "s": 0.88, "D": 0.88, "h": 1.1, "*": 1.6}
_USUAL_SCALE = 1.2

_MOST_IN_LEGEND = 24
_BESIDE = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}
_INSIDE = {"loc": "lower right", "bbox_to_anchor": (1, 0), "fontsize": "x-small"}


class Look(NamedTuple):
    name: str  # safe to hand to Matplotlib
    colour: str
    marker: str

    @property
    def scale(self) -> float:
        return _SCALES.get(self.marker, _USUAL_SCALE)


def looks_of(labels: Mapping[Any, Any]) -> dict[Any, Look]:
    """The look of each prime, from `{label: prime}`. Give all labels, also those that are not drawn."""
    looks = {}
    for place, prime in enumerate(sorted(dict.fromkeys(labels.values()), key=_rank)):
        names = [str(label) for label in labels if labels[label] == prime]
        colour = _COLOURS[place % len(_COLOURS)]
        marker = _MARKERS[place % len(_MARKERS)]
        looks[prime] = Look(plain(", ".join(names)), colour, marker)
    return looks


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


def add_legend(axes: Any, looks: Sequence[Look], notes: Sequence[str] = (), inside: bool = False) -> None:
    """Name the looks, beside the axes or in their lower right corner. Each note is a line without a marker."""
    if len(looks) > _MOST_IN_LEGEND:
        notes = [f"and {len(looks) - _MOST_IN_LEGEND} more", *notes]
        looks = looks[:_MOST_IN_LEGEND]
    if not looks and not notes:
        return
    handles = [_handle(marker=look.marker, color=look.colour, markersize=7 * look.scale) for look in looks]
    handles += [_handle() for _ in notes]
    texts = [*(look.name for look in looks), *notes]
    place = _INSIDE if inside else _BESIDE
    axes.legend(handles, texts, frameon=False, borderaxespad=0, **place)


def _handle(**style: Any) -> Any:
    return matplotlib("lines").Line2D([], [], linestyle="none", **style)
