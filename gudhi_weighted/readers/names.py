"""What instruments and programs call their columns."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from .text import fold, is_word

Group = tuple[int, ...]  # the columns of x, y and perhaps z

# Names of coordinates that do not differ just in the letters x, y and z, without case and punctuation.
_INSTRUMENTS = [
    ("xx", "yy", "zz"),  # CODEX, as X.X or X:X
    ("pxlcolinfullres", "pxlrowinfullres"),  # Visium
    ("imagecol", "imagerow"),  # Visium, through Seurat
]
# scikit-image and napari number the axes of an array from 0, as in centroid-0. The last is x.
_ARRAY_AXES = ["centroid", "centroidweighted", "weightedcentroid", "axis"]
# Visium's tissue_positions_list.csv has no header: what its rows look like, and the names of its columns.
VISIUM = ["barcode", "in_tissue", "array_row", "array_col", "pxl_row_in_fullres", "pxl_col_in_fullres"]
VISIUM_ROW = re.compile(r"[ACGT]{16}-\d+ [01] \d+ \d+ \S+ \S+")

# Words in the names of a pair such as `global_x` and `global_y`.
# This one beats even a plain x and y, which in MERSCOPE's tables lie within one field of view.
GLOBAL = "global"
# Of two spellings of one position, the second is the better: across fields of view, and in physical units.
BETTER = [("local", GLOBAL), ("area ?shape", "location"), ("px|pixels?", "[μu]m|microns?|mm|nm")]
# The place of a point's tile, or in an embedding. Such a pair yields to any but a bound.
INDIRECT = "(?:within)?tile|array|umap|tsne"
BOUND = "(?:b?box)?(?:min|max)(?:imum)?|b?box|bounding(?:box)?|intensity"
POSITION = "|cent(?:er|re|roid)|pos(?:ition)?|coord.*|loc(?:ation|al)?|global|spatial|px|pixels?|[μumn]m|microns?"
# Without a word of position, a pair is none if it has one of these, or stands beside one of the pairs of places.
MEASUREMENT = "[abdefgjknquvw]|vel.*|speed|forces?|accel.*|momentum|normal|displ.*|delta|sigma|std|err.*|area|size"
PLACES = [("lon|long|lng|longitude", "lat|latitude"), ("east|easting", "north|northing")]
# In MERSCOPE's and CODEX's tables, these count the focal planes.
FOCAL_PLANES = ("globalz", "zz")

_ROW_NUMBER = re.compile(
    r"|#|idx|index|level_0|no\.?|nr\.?|row"
    # What pandas, R's readr, Arrow and Dask call a column that had no name.
    r"|unnamed:_[\d.]+|\.\.\.\d+|__index_level_\d+__|__null_dask_index__"
)
_ID = re.compile(r"(?:.*[_.])?id|serial")
_SUFFIX = "(?:id|name|number|num|no|nr|index|idx|label|key)?s?"
_POINT = re.compile(f"(?:barcode|cell|object|entity|spot|point|event|nucleus|node|obs|name|label){_SUFFIX}")
_SAMPLE = re.compile(
    "(?:metadata|unique|tma)?(?:sample|image|img|patient|slide|roi|donor|case|subject|specimen|mouse|animal|section|slice"
    "|core|well|fov|fieldofview|field|tile|scene|frame|acquisition|library|batch|replicate|file|scan|biopsy|tma"
    f"|dataset|participant|embryo|acq)(?:{_SUFFIX}|code|uid|tag|title)"
    "|origident|imagelocation|samplextileytile|filenamefilename|tilenrtilenr|metadatasite"
)
# In CODEX's tables this is a sample, and in others a part of the tissue.
_SAMPLE_OR_PART = re.compile(f"(?:region|reg|tissue){_SUFFIX}")
# With these, a name is that of a measurement: distance_to_core, in_roi.
_RELATIONS = {"in", "to", "per", "of", "from", "on", "is", "has", "n", "num", "nearest", "within", "x", "y", "z"}
# These also count at the end of a longer name. Others do not: bright_field, tumour_core.
_LAST_WORDS = {"sample", "image", "patient", "donor", "slide", "roi", "file", "filename", "region"}


def _words(name: str) -> list[str]:
    """Without case, digits and punctuation: file, name and dapi of FileName_DAPI 2."""
    return [word.casefold() for word in re.findall(r"[A-Z]?[a-zµμ]+|[A-Z]+(?![a-z])", name)]


def squashed(name: str) -> str:
    """Without case and punctuation."""
    return re.sub(r"[\W_]+", "", fold(name))


def axis_groups(names: Sequence[str]) -> dict[Group, str]:
    """The pairs and triples of columns whose names differ only in x, y and z, each with the words of the rest."""
    places = {fold(name): j for j, name in reversed(list(enumerate(names))) if len(name) < 200}
    groups: dict[Group, str] = {}
    for x in sorted(places.values()):
        for letter in re.finditer(r"(?i)(?<!(?<![a-z])ma)x", names[x]):  # Max is no partner of May
            before, after = names[x][: letter.start()], names[x][letter.end() :]
            y, z = (places.get(fold(before + other + after)) for other in "yz")
            if y is not None:
                groups[(x, y) if z is None else (x, y, z)] = " ".join(_words(f"{before} {after}"))
    return groups


def instrument_group(names: Sequence[str]) -> Group:
    """The columns of the first instrument whose names are among these, or none."""
    plain = [squashed(name) for name in names]
    for instrument in _INSTRUMENTS:
        if set(instrument[:2]) <= set(plain):
            return tuple(plain.index(name) for name in instrument if name in plain)
    for stem in _ARRAY_AXES:
        # Of four axes one is time or a channel, and nothing says which.
        if f"{stem}0" in plain and f"{stem}1" in plain and f"{stem}3" not in plain:
            return tuple(plain.index(f"{stem}{axis}") for axis in (2, 1, 0) if f"{stem}{axis}" in plain)
    return ()


def known_names(cells: Sequence[str], asked: Collection[str]) -> int:
    """How many cells name a coordinate, or a column that was asked for. A header has some."""
    coordinates = {j for group in [*axis_groups(cells), instrument_group(cells)] for j in group}
    return sum(j in coordinates or (fold(cell) in asked and is_word(cell)) for j, cell in enumerate(cells))


def is_series(names: Sequence[str]) -> bool:
    """Whether the names are one word with the numbers from 0 or from 1, as PC1, PC2 and PC3 are."""
    first = re.fullmatch(r"(.*?)([01])(\D*)", names[0])
    if not first or (first[2] == "0" and squashed(first[1]) in _ARRAY_AXES):
        return False
    unpadded = [re.sub(r"(?<!\d)0+(?=\d)", "", name) for name in names]
    stem = first[1].rstrip("0")
    return unpadded == [f"{stem}{number}{first[3]}" for number in range(int(first[2]), int(first[2]) + len(names))]


def names_row_numbers(name: str) -> bool:
    """Whether this is what programs call the numbers of the rows, which say nothing about the points."""
    return _ROW_NUMBER.fullmatch(fold(name)) is not None


def names_index(name: str) -> bool:
    """Whether a column of this name is no coordinate, although it may hold numbers."""
    return names_row_numbers(name) or _ID.fullmatch(fold(name)) is not None


def names_points(name: str) -> bool:
    """Whether a column of this name may identify the points."""
    return bool(_ID.fullmatch(fold(name)) or re.search("[a-z]I[Dd]$", name) or _POINT.fullmatch(squashed(name)))


def names_samples(name: str, or_parts: bool = True) -> bool:
    """Whether a column of this name likely tells samples apart, as source_file does, and image_area does not."""
    words = _words(name) if _RELATIONS.isdisjoint(_words(name)) else []
    # A name may be about all of it, its last word, or two of its words, such as "slide" and "id".
    subjects = [squashed(name), *_LAST_WORDS.intersection(words[-1:]), *map("".join, pairwise(words))]
    return any(_SAMPLE.fullmatch(own) or (or_parts and _SAMPLE_OR_PART.fullmatch(own)) for own in subjects)
