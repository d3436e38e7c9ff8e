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


def check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise TableError(f"the file has more than {MAX_LINES:,} lines")


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise TableError(f"the table has more than {MAX_CELLS:,} cells")


def check_shape(rows: int, columns: int, matrix: bool) -> None:
    """Refuse a table that ends at this row and column."""
    most = MAX_MATRIX_COLUMNS if matrix else MAX_COLUMNS
    if columns > most:
        raise TableError(f"row {rows}: the table has more than {most:,} columns")
    check_lines(rows)
