"""The figures for reading a table."""

import csv
import tempfile
from pathlib import Path

import numpy as np
from timing import in_turns, print_table, seconds

import gudhi_weighted as gw

ROWS = 300_000


def ratio(frame, **options):
    import pandas as pd

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cells.csv")
        frame.to_csv(path, **options)
        calls = [lambda: pd.read_csv(path), lambda: gw.read_points(path, label_column="type")]
        peer, ours = in_turns([lambda call=call: seconds(call) for call in calls], rounds=9)
    return f"{ours:.2f}", f"{ours / peer:.1f}"


def tables():
    import pandas as pd

    rng = np.random.default_rng(0)
    types = rng.choice(["tumour", "stroma", "B cell", "T cell"], ROWS)
    cells = pd.DataFrame({"x": 1000 * rng.random(ROWS), "y": 1000 * rng.random(ROWS), "type": types})
    markers = pd.DataFrame(rng.random((ROWS, 10))).add_prefix("marker_")
    rows = [
        ["x, y and a label; 3 decimals", *ratio(cells.round(3), index=False)],
        ["The same with all digits", *ratio(cells, index=False)],
        ["With row numbers and quoted text", *ratio(cells.round(3), quoting=csv.QUOTE_NONNUMERIC)],
        ["With 10 further columns", *ratio(cells.join(markers).round(3), index=False)],
    ]
    print_table(f"A CSV of {ROWS:,} rows", ["Table", "Seconds", "Over pandas.read_csv"], rows)
