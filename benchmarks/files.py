"""The figures for reading a table."""

import csv
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from timing import in_turns, print_table, seconds

import gudhi_weighted as gw

ROWS = 300_000


def peak(call):
    tracemalloc.start()
    call()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def ratios(frame, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cells.csv")
        frame.to_csv(path, **options)
        calls = [
            lambda: pd.read_csv(path, float_precision="round_trip"),
            lambda: gw.read_points(path, label_column="type"),
        ]
        peer, ours = in_turns([lambda call=call: seconds(call) for call in calls], rounds=9)
        peer_memory, our_memory = map(peak, calls)
    return f"{ours:.3f}", f"{ours / peer:.1f}", f"{our_memory / peer_memory:.1f}"


def tables():
    rng = np.random.default_rng(0)
    types = rng.choice(["tumour", "stroma", "B cell", "T cell"], ROWS)
    cells = pd.DataFrame({"x": 1000 * rng.random(ROWS), "y": 1000 * rng.random(ROWS), "type": types})
    markers = pd.DataFrame(rng.random((ROWS, 10))).add_prefix("marker_")
    coloured = cells.assign(type=rng.choice(["#B03060", "#1f77b4", "#00FF00"], ROWS))[["type", "x", "y"]]
    rows = [
        ["x, y and a label; 3 decimals", *ratios(cells.round(3), index=False)],
        ["The same with all digits", *ratios(cells, index=False)],
        ["With row numbers and quoted text", *ratios(cells.round(3), quoting=csv.QUOTE_NONNUMERIC)],
        ["With 10 further columns", *ratios(cells.join(markers).round(3), index=False)],
        ["With colours such as #B03060 in the first column", *ratios(coloured.round(3), index=False)],
        ["10,000 rows", *ratios(cells[:10_000].round(3), index=False)],
        ["1,000 rows", *ratios(cells[:1000].round(3), index=False)],
    ]
    print_table(f"A CSV of {ROWS:,} rows", ["Table", "Seconds", "Time over pandas.read_csv", "Memory over it"], rows)
