"""AnnData's .h5ad files. Only `obs` and the entries of `obsm` that are asked for are loaded."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from ..errors import import_extra
from ..phrases import Phrase
from . import limits
from .axes import default_axes, named_axes
from .frames import Table, numbered
from .text import TableError, fold, library_errors, quote, refusal


def h5ad_table(file: BinaryIO, coordinates: Sequence[str] | None, notes: list[str]) -> Table:
    """The names of the observations, the columns of `obs`, and those of `obsm`, as `spatial_1` and so on."""
    read = import_extra("anndata", "anndata").io.read_elem
    with library_errors("an .h5ad file"), import_extra("h5py", "anndata").File(file, "r") as store:
        if "obs" not in store or "encoding-type" not in store["obs"].attrs:
            raise TableError("the file is an HDF5 file, but no recent AnnData's: write it anew, or save a CSV")
        limits.check_bytes(_unpacked_size(store["obs"]))
        obs = store["obs"]
        index = pd.Index(read(obs[obs.attrs["_index"]]))
        columns = [("obs_names", index)]
        for name in obs.attrs["column-order"]:
            try:
                columns.append((name, read(obs[name])))
            except Exception:  # whatever anndata raises: the column matters only if it is asked for
                notes.append(f"Column {quote(name)} cannot be read; try a newer anndata.")
        entries: dict[str, Sequence[int]] = dict.fromkeys(store.get("obsm", ()), ())
        spatial = [key for key in ("spatial", "X_spatial") if key in entries and coordinates is None][:1]
        asked = [fold(name) for name in coordinates or spatial if name not in obs or name in entries]
        # Of X_cnv and X_cnv_umap, the longer one that fits is meant.
        fitting = ([key for key in entries if f"{name}_".startswith(f"{fold(key)}_")] for name in asked)
        for key in dict.fromkeys(max(keys, key=len) for keys in fitting if keys):
            limits.check_bytes(_unpacked_size(store["obsm"][key]))
            entry = _entry(read(store["obsm"][key]), key, index)
            axes = named_axes(entry, list(entry.frame), notes) if fold(key) in asked else []
            if spatial and not axes and len(entry.names) > 3:
                raise refusal("obsm[{}] has over 3 columns: give {coordinates:" + f"{key}_1,{key}_2" + "}", repr(key))
            axes = default_axes(entry, (), (), notes) if spatial and not axes else axes
            entries[key] = [len(columns) + j for j in [j for axis in axes for j in axis] or entry.frame]
            columns += [(f"{key}_{name}", entry.frame[j]) for j, name in enumerate(entry.names)]
        limits.check_shape(len(index), len(columns))
        names, cells = zip(*columns, strict=True)
    if coordinates is None and entries and not spatial:
        notes.append(Phrase("The coordinates are from obs, since obsm has only {}; see {coordinates}.", quote(entries)))
    return Table(numbered(cells), names, axes=entries[spatial[0]] if spatial else (), ids=0, entries=entries)


def _unpacked_size(element: Any) -> int:
    is_group = hasattr(element, "values")
    return sum(map(_unpacked_size, element.values())) if is_group else element.nbytes


def _entry(entry: Any, key: str, index: pd.Index) -> Table:
    if not isinstance(entry, np.ndarray | pd.DataFrame) or entry.ndim > 2 or len(entry) != len(index):
        raise TableError(f"obsm[{key!r}] should be a dense array with a row for each observation")
    frame = entry if isinstance(entry, pd.DataFrame) else pd.DataFrame(entry, index).rename(columns=lambda j: j + 1)
    differs = frame.index.to_numpy(object) != index.to_numpy(object)
    if frame.index[differs].isin(index[differs]).any():
        theirs, ours = (quote(str(names[differs][0])) for names in (frame.index, index))
        raise TableError(f"obsm[{key!r}] has {theirs} where obs has {ours}: give the frame the order of obs")
    return Table(numbered([column for _, column in frame.items()]), list(map(str, frame.columns)), prefix=f"{key}_")
