"""What instruments and programs call their columns."""

import re
from itertools import pairwise
from typing import NamedTuple

from .text import fold


class Instrument(NamedTuple):
    """Names of coordinates that do not differ just in the letters x, y and z. Case and punctuation do not count."""

    x: str
    y: str
    z: str = ""  # which a file may lack


# The first that a table has is taken.
INSTRUMENTS = [
    Instrument("X.X", "Y.Y", "Z.Z"),  # CODEX, also as X:X
    Instrument("pxl_col_in_fullres", "pxl_row_in_fullres"),  # Visium
    Instrument("imagecol", "imagerow"),  # Visium, through Seurat
]
# scikit-image and napari number the axes of an array from 0, as in centroid-0. The last is x.
ARRAY_AXES = ["centroid", "centroid_weighted", "weighted_centroid", "axis"]

# Tables that are written without a header: what their rows look like, and the names of their columns.
HEADERLESS = {
    # Visium's tissue_positions_list.csv
    re.compile(r"[ACGT]{16}-\d+ [01] \d+ \d+ \S+ \S+"): [
        "barcode",
        "in_tissue",
        "array_row",
        "array_col",
        "pxl_row_in_fullres",
        "pxl_col_in_fullres",
    ],
}

# Words in the names of a pair such as `global_x` and `global_y`.
# This one beats even a plain x and y, which in MERSCOPE's tables lie within one field of view.
GLOBAL = "global"
# Of two spellings of one position, the second is the better: across fields of view, and in physical units.
BETTER = [("local", GLOBAL), ("areashape", "location"), ("px|pixels?", "[μu]m|microns?|mm|nm")]
# The place of a point's tile, or in an embedding. Such a pair yields to any but a bound.
INDIRECT = re.compile(r"(?:within)?tile|array|umap|tsne")
# Only with one of these does a pair beat an instrument's names. Merging tables makes pairs such as area_x and area_y.
POSITION = re.compile(
    r"cent(?:er|re|roid)|pos(?:ition)?|coord.*|loc(?:ation|al)?|global|spatial|px|pixels?|[μumn]m|microns?"
)
BOUND = re.compile(r"(?:b?box)?(?:min|max)(?:imum)?|b?box|bounding(?:box)?|intensity")

# In MERSCOPE's and CODEX's tables, these count the focal planes.
FOCAL_PLANES = ("globalz", "zz")
# Columns that are seldom meant as coordinates.
MARKS = ("weight", "weights", "label", "atomic_number")

_ROW_NUMBER = re.compile(
    r"|#|idx|index|level_0|no\.?|nr\.?|row"
    # What pandas, R's readr, Arrow and Dask call a column that had no name.
    r"|unnamed:_[\d.]+|\.\.\.\d+|__index_level_\d+__|__null_dask_index__"
)
_ID = re.compile(r"(?:.*[_.])?id|serial")
_SUFFIX = "(?:id|name|number|num|no|nr|index|idx|label|key)?s?"
_CAMEL_ID = re.compile(r".*[a-z]I[Dd]")
_SAMPLE_SUFFIX = f"(?:{_SUFFIX}|code|uid|tag|title)"
_POINT = re.compile(f"(?:barcode|cell|object|entity|spot|point|event|nucleus|node|obs|name|label){_SUFFIX}")
_SAMPLE = re.compile(
    "(?:metadata|unique|tma)?(?:sample|image|img|patient|slide|roi|donor|case|subject|specimen|mouse|animal|section|slice"
    "|core|well|fov|fieldofview|field|tile|scene|frame|acquisition|library|batch|replicate|file|scan|biopsy|tma"
    "|dataset|participant|embryo|acq)"
    f"{_SAMPLE_SUFFIX}"
    "|origident|imagelocation|samplextileytile|filenamefilename|tilenrtilenr|metadatasite"
)
# In CODEX's tables this is a sample, and in others a part of the tissue.
_SAMPLE_OR_PART = re.compile(f"(?:region|reg|tissue){_SUFFIX}")
# With these, a name is that of a measurement: distance_to_core, in_roi.
_RELATIONS = {"in", "to", "per", "of", "from", "on", "is", "has", "n", "num", "nearest", "within", "x", "y", "z"}
# These also count at the end of a longer name. Others do not: bright_field, tumour_core.
_LAST_WORDS = {"sample", "image", "patient", "donor", "slide", "roi", "file", "filename", "region"}
_WORDS = re.compile(r"[A-Z]?[a-zµμ]+|[A-Z]+(?![a-z])")


def words_of(name: str) -> list[str]:
    """Without case, digits and punctuation.

    >>> words_of("FileName_DAPI 2")
    ['file', 'name', 'dapi']
    """
    return [word.casefold() for word in _WORDS.findall(name)]


def squashed(name: str) -> str:
    """A name without case and punctuation.

    >>> squashed("Image ID"), squashed("centroid-0")
    ('imageid', 'centroid0')
    """
    return re.sub(r"[\W_]+", "", fold(name))


def names_row_numbers(name: str) -> bool:
    """Whether this is what programs call the numbers of the rows, which say nothing about the points."""
    return _ROW_NUMBER.fullmatch(fold(name)) is not None


def names_index(name: str) -> bool:
    """Whether a column of this name is no coordinate, although it may hold numbers."""
    return names_row_numbers(name) or _ID.fullmatch(fold(name)) is not None


def names_points(name: str) -> bool:
    """Whether a column of this name may identify the points."""
    return bool(_ID.fullmatch(fold(name)) or _CAMEL_ID.fullmatch(name) or _POINT.fullmatch(squashed(name)))


def names_samples(name: str) -> bool:
    """Whether a column of this name likely tells samples apart.

    >>> [names_samples(name) for name in ("source_file", "FileName_DAPI", "image_area", "distance_to_core")]
    [True, True, False, False]
    """
    return any(map(_SAMPLE.fullmatch, _subjects(name)))


def may_name_samples(name: str) -> bool:
    return names_samples(name) or any(map(_SAMPLE_OR_PART.fullmatch, _subjects(name)))


def _subjects(name: str) -> list[str]:
    """What a name may be about: all of it, its last word, or two of its words, such as "slide" and "id"."""
    subjects = [squashed(name)]
    words = words_of(name)
    if _RELATIONS.isdisjoint(words):
        subjects += _LAST_WORDS.intersection(words[-1:])
        subjects += [first + second for first, second in pairwise(words)]
    return subjects
