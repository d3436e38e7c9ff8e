"""How large a file may be, once it is unpacked."""

from .text import TableError

MAX_BYTES = 2 * 2**30
MAX_LINES = 5_000_000
MAX_CELLS = 200_000_000
MAX_COLUMNS = 4096
MAX_LINE_LENGTH = 100_000
# A matrix of distances has a column for each point.
MAX_MATRIX_COLUMNS = 16_384
MAX_MATRIX_LINE_LENGTH = 500_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise TableError(f"the file, unpacked, is larger than {MAX_BYTES / 2**30:g} GiB")


def check_shape(rows: int, columns: int, is_matrix: bool = False) -> None:
    most_columns = MAX_MATRIX_COLUMNS if is_matrix else MAX_COLUMNS
    sizes = [(columns, most_columns, "columns"), (rows, MAX_LINES, "lines"), (rows * columns, MAX_CELLS, "cells")]
    for size, most, unit in sizes:
        if size > most:
            raise TableError(f"the table has more than {most:,} {unit}")
