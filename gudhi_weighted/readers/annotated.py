"""AnnData's .h5ad files. Only `obs` and the entries of `obsm` that are asked for are loaded."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..errors import import_extra
from . import limits
from .binary import check_size, float_texts, value_text
from .grids import Grid
from .text import TableError, fold, library_errors, quote

_KIND = "an .h5ad file"
_SPATIAL = ("spatial", "X_spatial")  # the first that a file has holds the points
_UNKNOWN_ENCODING = "the installed anndata does not know its encoding, or it is damaged; try a newer anndata"


def h5ad_grid(file: BinaryIO, coordinates: Sequence[str] | None) -> Grid | None:
    """The names of the observations, the columns of `obs`, and those of `obsm`; or None for another HDF5 file.

    The columns of an entry `spatial` are named `spatial_1`, `spatial_2` and so on.
    """
    anndata = import_extra("anndata", "anndata")
    h5py = import_extra("h5py", "anndata")
    with library_errors(_KIND), h5py.File(file, "r") as store:
        if "obs" not in store:
            return None
        if "encoding-type" not in store["obs"].attrs:
            raise TableError("the file is from an early AnnData: read it with anndata, and write it again")
        obs, unknown = _observations(anndata, store["obs"])
        names = ["obs_names", *map(str, obs.columns)]
        columns = [obs.index.to_series(), *_series(obs)]
        entries: dict[str, range] = {}
        keys = list(store.get("obsm", ()))
        default = next((key for key in _SPATIAL if key in keys), _SPATIAL[0])
        for key in keys:
            start = len(columns)
            if _is_wanted(key, coordinates or [default]):
                entry = _entry(anndata, store["obsm"][key], key, obs.index)
                names += [f"{key}_{name}" for name in entry.columns]
                columns += _series(entry)
            entries[key] = range(start, len(columns))
    check_size(len(obs), len(columns), matrix=False)
    float_types = {j: _plain_type(series) for j, series in enumerate(columns) if series.dtype.kind == "f"}
    return Grid(
        names,
        len(names),
        list(range(1, len(obs) + 1)),
        column=lambda j: _cells(columns[j]),
        numbers=lambda j: _numbers(columns[j]),
        axes=entries.get(default, ()),
        ids=0,
        float_types=float_types,
        entries=entries,
        unreadable={names.index(name, 1): _UNKNOWN_ENCODING for name in unknown},
    )


def _is_wanted(key: str, coordinates: Sequence[str]) -> bool:
    """Whether the coordinates name an entry of `obsm`, or one of its columns."""
    return any(fold(name) == fold(key) or fold(name).startswith(fold(key) + "_") for name in coordinates)


def _observations(anndata: Any, obs: Any) -> tuple[Any, list[str]]:
    """The frame, and the names of its columns that cannot be read. Those are empty, and matter only if asked for."""
    with suppress(TableError):
        return _load(anndata, obs), []
    limits.check_bytes(_unpacked_size(obs))
    index = _load(anndata, obs[obs.attrs["_index"]])
    columns = {}
    unknown = []
    for name in obs.attrs["column-order"]:
        try:
            columns[name] = _load(anndata, obs[name])
        except TableError:
            columns[name] = ""
            unknown.append(name)
    return import_extra("pandas", "anndata").DataFrame(columns, index=index), unknown


def _load(anndata: Any, element: Any) -> Any:
    limits.check_bytes(_unpacked_size(element))
    with library_errors(_KIND):
        return anndata.io.read_elem(element)


def _unpacked_size(element: Any) -> int:
    is_group = hasattr(element, "values")
    return sum(map(_unpacked_size, element.values())) if is_group else element.nbytes


def _entry(anndata: Any, element: Any, key: str, obs_names: Any) -> Any:
    """An entry of `obsm` as a frame."""
    pandas = import_extra("pandas", "anndata")
    entry = _load(anndata, element)
    if not isinstance(entry, np.ndarray | pandas.DataFrame) or entry.ndim > 2 or len(entry) != len(obs_names):
        raise TableError(f"obsm[{key!r}] should be a dense array with a row for each observation")
    if isinstance(entry, pandas.DataFrame):
        _check_order(entry.index, obs_names, key)
        return entry
    frame = pandas.DataFrame(entry)
    frame.columns += 1
    return frame


def _check_order(index: Any, obs_names: Any, key: str) -> None:
    differs = index.to_numpy(object) != obs_names.to_numpy(object)
    if index[differs].isin(obs_names[differs]).any():
        raise TableError(
            f"obsm[{key!r}] has {quote(str(index[differs][0]))} where obs has {quote(str(obs_names[differs][0]))}: "
            "give the frame the order of obs"
        )


def _series(frame: Any) -> list[Any]:
    return [series for _, series in frame.items()]


def _plain_type(series: Any) -> np.dtype[Any]:
    """NumPy's type for a column, which may be one of pandas' nullable ones."""
    return np.dtype(getattr(series.dtype, "numpy_dtype", series.dtype))


def _cells(series: Any) -> list[str]:
    stored = getattr(series.dtype, "categories", series)
    if stored.dtype.kind == "f":
        return float_texts(series.astype(stored.dtype).to_numpy(_plain_type(stored), na_value=np.nan))
    gaps = series.isna().tolist()
    values = series.astype(object).tolist()
    return ["" if is_gap else value_text(value) for value, is_gap in zip(values, gaps, strict=True)]


def _numbers(series: Any) -> NDArray[np.float64] | None:
    if series.dtype.kind not in "iuf":
        return None
    return series.to_numpy(np.float64, na_value=np.nan)
