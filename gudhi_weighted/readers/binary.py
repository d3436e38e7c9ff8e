"""Parquet and NumPy files, each read by its own library."""

import json
import sys
from contextlib import suppress
from typing import BinaryIO

import numpy as np

from ..errors import import_extra
from . import limits
from .frames import Table, numbered
from .text import TableError, library_errors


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
        frame = numbered([[None] * facts.num_rows if kind.num_fields else next(columns) for kind in kinds])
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
        return Table(numbered(columns), array.dtype.names or ())
