"""What `remnants` returns."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_integer
from ..diagrams.contents import Contents
from ..diagrams.diagram import order_column
from ..diagrams.display import Summarised, Summary, interval_text, label_of, primes_of
from ..diagrams.summary import MOST_LABELS, OWN_TORSION
from ..diagrams.table import lengths, run_starts
from ..errors import brief, counted, shown
from ..files.archive import pack, unpack
from ..phrases import Phrase, Spelling, in_python, spelt
from ..pickling import Fields, recorded
from ..plots.remnants import Marks, draw_marks, draw_remnant_barcode
from ..plots.styles import primes_as_labels
from ..plots.window import Limits
from .finding import FoundRemnants
from .table import Remnant, RemnantTable

if TYPE_CHECKING:
    from ..plots.canvas import Axes


@recorded("Remnants", "dimension through _free _unsorted _own_torsion _marks _input_notes labels")
@dataclass(frozen=True, eq=False, repr=False)
class Remnants(Summarised):
    """The remnants of one `dimension`: the cycles that leave torsion when they are filled.

    With `through`, the cells up to that dimension had the weight 1, and each remnant marks an unweighted bar. So it
    does if they had that weight anyway. Otherwise `marked` and `by_bar` are refused.

    >>> from gudhi_weighted.examples import filtration_l
    >>> filtration_l().remnants(1)
    Remnants in dimension 1 over ZZ
    prime  remnants  bars marked  longest of them  longest torsion
    2      1         1            [1, 3)           [3, inf)
    Of 1 unweighted bar, a remnant marks 1.
    """

    dimension: int
    through: bool
    _free: Contents
    _unsorted: RemnantTable
    _own_torsion: RemnantTable
    _marks: RemnantTable | None  # a copy for each bar that a label or prime marks. None if `through` was needed
    _input_notes: tuple[str, ...]  # why there can be none, and what was left out

    @property
    def ring(self) -> Any:
        """The SymPy domain of the weights.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants().ring
        ZZ
        """
        return self._free.ring.domain

    @property
    def primes(self) -> tuple[Any, ...]:
        """The primes that divide the order of some remnant.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants().primes
        (2,)
        """
        return tuple(self._free.exported_primes[place] for place in np.unique(self._unsorted.prime))

    @property
    def labels(self) -> dict[Any, int] | None:
        """The prime of each label, or None if there are no labels.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).remnants(0).labels
        {'core': 2, 'rim': 3}
        """
        return None if self._free.labels is None else dict(self._free.labels)

    @property
    def threshold(self) -> float:
        """Where a builder or a pruning cut the filtration off, or infinity. Torsion left there has the death inf.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1], [5]], max_edge_length=2).remnants(0).threshold
        2.0
        """
        return self._free.threshold

    @cached_property
    def bars(self) -> tuple[Remnant, ...]:
        """One for each (birth, filled, death), the longest from birth to filling first.

        >>> from gudhi_weighted.examples import filtration_k, filtration_l
        >>> filtration_l().remnants().bars, filtration_k().remnants().bars
        ((Remnant(dimension=1, birth=1.0, filled=3.0, death=inf, order=2),), ())
        """
        distinct, owners = _distinct(self._table)
        rows = zip(
            *(column.tolist() for column in distinct[:3]),
            self._orders(self._table, owners, len(distinct.birth)),
            strict=True,
        )
        return tuple(Remnant(self.dimension, *row) for row in rows)

    def triples(self, *, prime: Any = None, label: Any = None) -> NDArray[np.float64]:
        """Rows (birth, filled, death), each once for each prime factor of its order, or for each factor `prime`.

        A `label` has the remnants at its prime, apart from any torsion that the data has of its own.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants().triples(prime=2)
        array([[ 1.,  3., inf]])
        """
        return self._select(prime, label).triples()

    def marked(self, *, prime: Any = None, label: Any = None) -> NDArray[np.float64]:
        """Rows (birth, filled) of the `triples` with birth < filled < inf, for GUDHI's distances and vectorisers.

        A bar with several labels or levels stands once for each. `by_bar` has each bar once.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants().marked()
        array([[1., 3.]])
        """
        table = self._select(prime, label)
        self._required_marks()
        return table.as_bars().triples()[:, :2].copy()

    def longest(self, *, prime: Any = None, label: Any = None) -> Remnant | None:
        """The remnant that is longest from birth to filling, among all or those of a `prime` or `label`; or None.

        Its order has only that prime, so its cycles are those of that prime or label.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants().longest(prime=2)
        Remnant(dimension=1, birth=1.0, filled=3.0, death=inf, order=2)
        """
        chosen = self._select(prime, label).ever_filled()
        if not len(chosen.birth):
            return None
        birth, filled, death = (float(column[0]) for column in chosen[:3])
        table = self._table if label is None else self._by_label
        table = table.take(np.isin(table.prime, chosen.prime))
        table = table.take((table.birth == birth) & (table.filled == filled) & (table.death == death))
        (order,) = self._orders(table, np.zeros(len(table.birth), np.intp), 1)
        return Remnant(self.dimension, birth, filled, death, order)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each of `bars`, and the `labels` that have it.

        Under a threshold, `cut_off` marks the remnants that were still there. Where the data has torsion of its own, a
        label may have a remnant that is none of `bars`. Its row has the order 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants().to_pandas()
           dimension  birth  filled  death  order labels
        0          1    1.0     3.0    inf      2
        """
        return _frame(remnant_columns(self))

    def by_bar(self) -> Any:
        """A DataFrame with a row for each distinct unweighted bar of positive length, the longest first.

        `count` is how often it occurs. `order` and `labels` are those of the remnants that are born and filled with
        it. Without any, the order is 1. A label that marks only some of the equal bars is written as "N (1 of 25)".

        >>> import gudhi_weighted as gw
        >>> square = gw.RipsComplex(points=[[0, 0], [3, 0], [3, 4], [0, 4]], labels=["C", "C", "C", "N"])
        >>> square.remnants(1, through=True).by_bar()
           birth  death  count  order labels
        0    4.0    5.0      1      6   C, N
        """
        return _frame(bar_columns(self))

    def plot(self, axes: "Axes | None" = None, *, label: Any = None, limits: Limits = None) -> "Axes":
        """Draw the unweighted diagram, with each bar in the colours of its remnants' labels, or else of their primes.

        A bar with several has a sector for each, and equal bars count as one. A remnant that is none of the bars is a
        cross at (birth, filled), unless the two are equal. `label` picks one label or a list, and `limits=(low, high)`
        the range of values.

        >>> from gudhi_weighted.examples import filtration_l
        >>> [text.get_text() for text in filtration_l().remnants().plot().get_legend().get_texts()]
        ['prime 2 (1)']
        """
        return draw_marks(self._to_draw(label), axes, limits)

    def plot_barcode(
        self, axes: "Axes | None" = None, *, label: Any = None, limits: Limits = None, max_bars: int = 200
    ) -> "Axes":
        """Draw each cycle in grey from its birth to its filling, and then in colour for as long as torsion is left.

        There is a block for each label, and one for the bars that leave nothing. At most `max_bars` are drawn,
        and with `through` only those that mark a bar of positive length.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants().plot_barcode().get_yticklabels()[0].get_text()
        'prime 2'
        """
        return draw_remnant_barcode(self._to_draw(label), axes, limits, as_integer(max_bars, "max_bars", 1))

    @cached_property
    def _table(self) -> RemnantTable:
        return self._unsorted.merged()

    @cached_property
    def _by_label(self) -> RemnantTable:
        """In order, with each label's remnants in place of those at its prime."""
        return self._unsorted.less(self._own_torsion) if len(self._own_torsion.birth) else self._table

    def _select(self, prime: Any, label: Any) -> RemnantTable:
        _, prime = self._free.chosen(prime, label)
        table = self._table if label is None else self._by_label
        if prime is None:
            return table
        copies = table.copies * np.array(self._free.exponents(prime), np.int64)[table.prime]
        return table._replace(copies=copies).take(copies > 0)

    def _orders(self, table: RemnantTable, owners: NDArray[Any], count: int) -> list[Any]:
        products, places = table.factors(owners, count)
        orders = list(map(self._free.order_of, products))
        return [orders[place] for place in places.tolist()]

    def _labels(self, table: RemnantTable, owners: NDArray[Any], count: int) -> list[str]:
        names = [label_of(prime, self._free.labels) for prime in self._free.exported_primes]
        products, places = table.factors(owners, count)
        texts = [", ".join(names[prime] for prime, _ in product if names[prime]) for product in products]
        return [texts[place] for place in places.tolist()]

    def _required_marks(self) -> RemnantTable:
        if self._marks is None:
            raise ValueError(
                "these remnants leave out the cycles that pass through special points, so they do not say which bars "
                f"need a label; call remnants({self.dimension}, through=True)"
            )
        return self._marks

    @cached_property
    def _marked_bars(self) -> tuple[RemnantTable, NDArray[np.intp]]:
        """A row for each distinct bar and prime that marks it, with how many of the equal bars; and the bar of each."""
        marks = self._required_marks()
        table, bars = self._on_bars(marks._replace(death=marks.filled).merged())
        return table._replace(copies=np.minimum(table.copies, self._free.table.copies[bars])), bars

    def _labels_by_bar(self) -> list[str]:
        counts = self._free.table.copies
        names = [label_of(prime, self._free.labels) for prime in self._free.exported_primes]
        table, bars = self._marked_bars
        products, places = table.factors(bars, len(counts))

        @cache
        def text(place: int, count: int) -> str:
            named = [(names[prime], marked) for prime, marked in products[place] if names[prime]]
            return ", ".join(name if marked == count else f"{name} ({marked} of {count})" for name, marked in named)

        return list(map(text, places.tolist(), counts.tolist()))

    def _bar_of(self, table: RemnantTable) -> NDArray[np.intp]:
        """For each row, the distinct unweighted bar with its birth and filling, or −1."""
        free = self._free.table
        if not len(free.birth):
            return np.full(len(table.birth), -1)
        bars = _as_one_number(free.birth, free.death)
        wanted = _as_one_number(table.birth, table.filled)
        order = np.argsort(bars)
        nearest = order.take(bars[order].searchsorted(wanted), mode="clip")
        return np.where(bars[nearest] == wanted, nearest, -1)

    def _on_bars(self, table: RemnantTable) -> tuple[RemnantTable, NDArray[np.intp]]:
        """The rows that mark an unweighted bar, and the bar of each."""
        table = table.as_bars()
        bars = self._bar_of(table)
        return table.take(bars >= 0), bars[bars >= 0]

    def _to_draw(self, label: Any) -> Marks:
        """What the pictures show."""
        primes = self._free.exported_primes
        labels = dict(self._free.labels or {})
        table = self._by_label.ever_filled()
        if label is not None:
            chosen = primes_of(label, labels)
            table = table.take(np.array([prime in chosen for prime in primes], bool)[table.prime])
        used = [primes[place] for place in np.unique(table.prime)]
        labels = labels or primes_as_labels(used)
        free = self._free.table
        on_bars, owners = self._on_bars(table)
        products, places = on_bars.factors(owners, len(free.birth))
        sets: dict[tuple[Any, ...], int] = {}  # several products may have the same primes
        set_of = [sets.setdefault(tuple(primes[prime] for prime, _ in product), len(sets)) for product in products]
        places = np.array(set_of, np.intp)[places]
        triples = {
            primes[place]: np.column_stack(table.take(table.prime == place)[:3]) for place in np.unique(table.prime)
        }
        is_other = (table.birth < table.filled) & (self._bar_of(table) < 0)
        others = {
            primes[place]: np.column_stack(table.take(is_other & (table.prime == place))[:2])
            for place in np.unique(table.prime[is_other])
        }
        bars = np.column_stack([free.birth, free.death])
        return Marks(
            self.dimension,
            self.through,
            self._marks is not None,
            self.threshold,
            self._free.unit,
            labels,
            bars,
            list(sets),
            places,
            others,
            triples,
            has_all_labels=label is None,
            copies=int(free.copies.sum()),
            unfilled=self._count_unfilled(),
        )

    def _count_unfilled(self) -> int:
        """In dimension 0 one component always stays, and is no cycle that could be filled."""
        free = self._free.table
        return max(int(free.copies[free.death == inf].sum()) - (self.dimension == 0), 0)

    def _summary(self, spelling: Spelling = in_python) -> Summary:
        labels = self._free.labels
        named = list(labels.items()) if labels else [(None, prime) for prime in self.primes]
        of_cycles = ["formed before filled", "longest until filled"]
        marked = None
        if self._marks is not None:
            of_cycles = ["bars marked", "longest of them"]
            marked, _ = self._marked_bars
        header = ["prime", "remnants", *of_cycles, "longest torsion"]
        rows = []
        for label, prime in named[:MOST_LABELS]:
            own = self._select(None, label) if labels else self._select(prime, None)
            table, _ = _distinct(own.ever_filled())
            count = np.count_nonzero(table.birth < table.filled)
            if marked is not None:
                count = marked.copies[np.isin(marked.prime, np.flatnonzero(self._free.exponents(prime)))].sum()
            rows.append([*[shown(label)] * bool(labels), brief(prime), *self._cells(table, int(count))])
        title = f"Remnants in dimension {self.dimension} over {self.ring}"
        if self.through:
            title += ", as marks on the unweighted bars"
        more = [f"and {len(named) - len(rows):,} more"] * (len(named) > len(rows))
        notes = [spelt(note, spelling) for note in self._notes()]
        return Summary(title, ["label"] * bool(labels) + header, rows, "\n".join(more + notes))

    def _cells(self, table: RemnantTable, formed_before: int) -> list[Any]:
        until_filled = interval_text(table.birth[0], table.filled[0]) if formed_before else ""
        torsion = ""
        if len(table.birth):
            longest = lengths(table.filled, np.minimum(table.death, self.threshold)).argmax()
            torsion = interval_text(table.filled[longest], table.death[longest], self.threshold)
        return [f"{len(table.birth):,}", f"{formed_before:,}", until_filled, torsion]

    def _notes(self) -> list[str]:
        notes = [self._note_on_bars(), *self._input_notes]
        unfilled = self._count_unfilled()
        if self.threshold < inf:
            cut_off = np.count_nonzero(_distinct(self._table)[0].death == inf)
            end = f"{self.threshold:.4g}"
            if cut_off:
                notes.append(
                    f"The threshold cut off {cut_off:,} of the remnants. Their torsion is written [filled, >{end})."
                )
            if unfilled:
                notes.append(
                    f"{counted(unfilled, 'cycle')} had not been filled by {end}, and so cannot have a remnant yet."
                )
        elif unfilled:
            notes.append(
                f"The {counted(unfilled, 'cycle')} that nothing fills can have no remnant. If the complex was cut off, "
                "build it further."
            )
        if len(self._own_torsion.birth):
            notes.append(OWN_TORSION)
        return notes

    def _note_on_bars(self) -> str:
        if self._marks is None:
            template = "These cycles go round the special points. For the bars that need them, give {through_option}."
            return Phrase(template)
        counts = self._free.table.copies
        _, bars = self._marked_bars
        marked = len(np.unique(bars))
        if counts.max(initial=1) == 1:
            return f"Of {counted(len(counts), 'unweighted bar')}, a remnant marks {marked:,}."
        return (
            f"The table counts each of the {counts.sum():,} unweighted bars. With equal bars taken as one there are "
            f"{len(counts):,}, and a remnant marks {marked:,}."
        )

    def _record(self) -> Fields:
        """The unweighted bars are in the saved format, with the labels beside it."""
        data = b"".join(pack(replace(self._free, labels=None).record()))
        return {"_free": data}

    @staticmethod
    def _restored(record: Fields) -> "Remnants":
        labels = record.pop("labels")
        record["_free"] = replace(Contents.restored(unpack(record["_free"])), labels=labels)
        return Remnants(**record)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Remnants):
            return NotImplemented
        if (self.dimension, self.ring) != (other.dimension, other.ring):
            return False
        if not np.array_equal(self._free.table.intervals(), other._free.table.intervals()):
            return False
        if list(self._free.primes) == list(other._free.primes):
            return all(map(np.array_equal, self._table, other._table))
        return self.bars == other.bars

    def __hash__(self) -> int:
        return hash((self.dimension, self.ring))


class InputFacts(NamedTuple):
    """What a summary says of the weighted complex."""

    owner: str  # what takes the labels
    is_reached: bool  # whether it can have a cell that fills a cycle of the dimension
    has_weights: bool  # other than 0 and units
    weighs_cycles: bool  # whether a cell of the dimension may have such a weight, which `through` would take away
    has_zeros: bool
    advice: str = ""  # on cycles that nothing fills


def remnants_of(found: FoundRemnants, dimension: int, through: bool, facts: InputFacts) -> Remnants:
    notes = []
    if facts.has_zeros:  # first, since it may be the cause of the next
        notes.append("What has the weight 0 is left out, also of the unweighted bars.")
    if not facts.is_reached:
        notes.append(
            f"The complex does not reach dimension {dimension + 1}, so no cycle is filled. Ask for a lower dimension, "
            "or build a tree one dimension higher."
        )
    elif not facts.has_weights:
        remedy = Phrase("Give {labels_or_weights:" + facts.owner + "} are not all 0 or units.")
        notes.append(Phrase("There are no weights that leave torsion. {}", remedy))
    if facts.advice and dimension > 0 and found.free.threshold == inf and inf in found.free.unsorted.death:
        notes.append(facts.advice)
    marks = found.marks if through or not facts.weighs_cycles else None
    return Remnants(dimension, through, found.free, found.table, found.own_torsion, marks, tuple(notes))


def are_marks(remnants: Remnants) -> bool:
    return remnants._marks is not None


def summary_text(remnants: Remnants, spelling: Spelling) -> str:
    return remnants._summary(spelling).text()


def remnant_columns(remnants: Remnants) -> dict[str, Any]:
    """Those of `to_pandas`, for which no pandas is needed."""
    table, of_labels = remnants._table, remnants._by_label
    distinct, owners = _distinct(table)
    label_owners = owners
    if of_labels is not table:
        both = RemnantTable.join([table, of_labels])
        order = both.order()
        distinct, sorted_owners = _distinct(both.take(order))
        owners, label_owners = np.split(sorted_owners[np.argsort(order)], [len(table.birth)])
    count = len(distinct.birth)
    columns = {
        "dimension": np.full(count, remnants.dimension),
        "birth": distinct.birth,
        "filled": distinct.filled,
        "death": distinct.death,
        "order": remnants._orders(table, owners, count),
        "labels": np.array(remnants._labels(of_labels, label_owners, count), object),
    }
    if remnants.threshold < inf:
        columns["cut_off"] = distinct.death == inf
    return columns


def bar_columns(remnants: Remnants) -> dict[str, Any]:
    """Those of `by_bar`."""
    free = remnants._free.table
    count = len(free.birth)
    columns = {
        "birth": free.birth,
        "death": free.death,
        "count": free.copies,
        "order": remnants._orders(*remnants._on_bars(remnants._unsorted), count),
        "labels": np.array(remnants._labels_by_bar(), object),
    }
    if remnants.threshold < inf:
        is_eldest = (np.arange(count) == 0) & (free.copies == 1) & (remnants.dimension == 0)
        columns["cut_off"] = (free.death == inf) & ~is_eldest
    return columns


def _frame(columns: dict[str, Any]) -> Any:
    import pandas

    return pandas.DataFrame(columns | {"order": order_column(pandas, columns["order"])})


def _distinct(table: RemnantTable) -> tuple[RemnantTable, NDArray[np.intp]]:
    """Of a table in order: the first row of each triple, and the triple of each row."""
    starts = run_starts(table.birth, table.filled, table.death)
    return table.take(starts), np.repeat(np.arange(len(starts)), np.diff(starts, append=len(table.birth)))


def _as_one_number(first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.complex128]:
    """NumPy sorts and compares complex numbers as pairs."""
    return np.column_stack([first, second]).view(np.complex128).ravel()
