"""Parquet, NumPy, AnnData and Excel files, each read by its own library."""

import csv
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from ..errors import import_extra
from ..phrases import Phrase
from . import limits
from .axes import default_axes, named_axes
from .frames import Table, cell_text
from .rows import filled_length
from .text import UNCOMPUTED, TableError, fold, is_number_like, library_errors, quote, refusal


def _frame_of(columns: Sequence[Any]) -> pd.DataFrame:
    """The frame of some columns of one length, with its rows counted from 1."""
    frame = pd.DataFrame({j: getattr(column, "array", column) for j, column in enumerate(columns)}, copy=False)
    return frame.set_axis(frame.index + 1)


def parquet_table(file: BinaryIO, is_matrix: bool) -> Table:
    parquet = import_extra("pyarrow.parquet", "formats")
    with library_errors("a Parquet file"):
        facts = parquet.read_metadata(file)
        limits.check_shape(facts.num_rows, facts.num_columns, is_matrix)
        limits.check_bytes(sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups)))
        limits.check_bytes(facts.num_rows * max(column.length or 0 for column in facts.schema))
        # As a dictionary, a long text that is repeated in every row is unpacked only once.
        texts = [column.path for column in facts.schema if column.physical_type == "BYTE_ARRAY"]
        reader = parquet.ParquetFile(file, read_dictionary=texts)
        names, kinds = reader.schema_arrow.names, reader.schema_arrow.types
        plain = [name for name, kind in zip(names, kinds, strict=True) if not kind.num_fields]
        columns = (column.to_pandas(integer_object_nulls=True) for column in reader.read(plain, use_threads=False))
        frame = _frame_of([[None] * facts.num_rows if kind.num_fields else next(columns) for kind in kinds])
    declared = {b"pandas": [], b"geo": ["geometry"] if "geometry" in names else []}
    for writer, key in [(b"pandas", "index_columns"), (b"geo", "columns")]:
        with suppress(KeyError, TypeError, ValueError):  # the columns are sound without it
            declared[writer] += json.loads(facts.metadata[writer])[key]
    indexes, geometry = ([j for j, name in enumerate(names) if name in own] for own in declared.values())
    return Table(frame, [name.strip() for name in names], indexes=indexes, geometry=geometry)


def npy_table(file: BinaryIO, is_matrix: bool) -> Table:
    """The columns of an array with one or two axes, or the fields of a structured one."""
    with library_errors("a .npy file"):
        array = np.load(file, allow_pickle=False)
        array = array.astype(array.dtype.newbyteorder("="), copy=False)
        limits.check_shape(len(array), len(array.dtype) or array[:1].size, is_matrix)
        columns = [array[name] for name in array.dtype.names] if array.dtype.names else list(np.atleast_2d(array.T))
        for cells in columns:
            # NumPy does not check that text is text.
            is_damaged = cells.dtype.kind == "U" and (cells.copy().view(np.uint32) > sys.maxunicode).any()
            if is_damaged or cells.ndim > 1 or cells.dtype.kind not in "biufSU":
                raise TableError(f"the array has shape {array.shape} and type {array.dtype}: save rows of real numbers")
        columns = [cells.astype(object) if cells.dtype.kind in "SU" else cells for cells in columns]
        return Table(_frame_of(columns), array.dtype.names or ())


def h5ad_table(file: BinaryIO, coordinates: Sequence[str] | None, notes: list[str]) -> Table:
    """The names of the observations, `obs`, and the entries of `obsm` that are needed, as `spatial_1` and so on."""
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
    return Table(_frame_of(cells), names, axes=entries[spatial[0]] if spatial else (), ids=0, entries=entries)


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
    return Table(_frame_of([column for _, column in frame.items()]), list(map(str, frame.columns)), prefix=f"{key}_")


def worksheet_text(file: BinaryIO, decimal: str, notes: list[str]) -> BinaryIO:
    """The first visible sheet with numbers, as text. pandas would make empty cells of errors and unsaved formulas."""
    kind = "a workbook of .xlsx form (unpack an archive, or save the table as CSV)"
    with library_errors(kind), zipfile.ZipFile(file) as archive:
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))  # zipfile reads no more than this
        # XlsxWriter, and so pandas, saves each formula with the value 0, and asks for them to be computed.
        unset = [None, 0] if re.search(rb"fullCalcOnLoad=.(?:1|true)", archive.read("xl/workbook.xml")) else [None]
    load = import_extra("openpyxl", "formats").load_workbook
    with library_errors(kind):
        books = [load(file, read_only=True, keep_links=False, data_only=saved) for saved in (False, True)]
        titles = [sheet.title for sheet in books[0].worksheets if sheet.sheet_state == "visible"]
        # A cover sheet seldom has two rows with a number.
        tops = {own: islice(_sheet_rows(books, own, unset, "."), 100) for own in titles}
        title = next((own for own in titles if sum(any(map(is_number_like, row)) for row in tops[own]) > 1), titles[0])
        rows = list(_sheet_rows(books, title, unset, decimal))
    if len(titles) > 1:
        notes.append(f"Of {len(titles)} worksheets, only {quote(title)} was read.")
    width = max(map(len, rows), default=0)
    limits.check_shape(len(rows), width, is_matrix=True)
    csv.writer(text := io.StringIO(), delimiter="\t").writerows(row + [""] * (width - len(row)) for row in rows)
    return io.BytesIO(text.getvalue().encode(errors="replace"))


def _sheet_rows(books: list[Any], title: str, unset: list[Any], decimal: str) -> Iterator[list[str]]:
    """openpyxl shows either the formulas or their saved values. Those are read only as far as there are formulas."""
    for book in books:
        book[title].reset_dimensions()  # some programs declare the wrong ones
    written_rows, saved_rows = (enumerate(book[title].iter_rows(), 1) for book in books)
    for line, written in written_rows:
        has_formula = any(cell.data_type == "f" for cell in written)
        saved = next(row for other, row in saved_rows if other == line) if has_formula else written
        texts = []
        for formula, cell in zip(written, saved, strict=True):
            is_unset = formula.data_type == "f" and cell.data_type == "n" and cell.value in unset
            text = UNCOMPUTED if is_unset else " ".join(cell_text(cell.value).splitlines())
            # Where the decimal mark is a comma, a point would pass for a thousands separator.
            texts.append(text.replace(".", decimal) if isinstance(cell.value, float) else text)
        limits.check_shape(line, filled_length(texts), is_matrix=True)
        yield texts[: filled_length(texts)]
