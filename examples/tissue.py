"""Make tissue.csv, a synthetic section of 3,000 cells: python examples/tissue.py

The positions are even, so the unweighted diagram shows nothing. Tumour cells lie in three nests and lymphocytes in one
aggregate, and macrophages are scattered at random.
"""

from pathlib import Path

import numpy as np
from scipy.stats import qmc

random = np.random.default_rng(0)
points = 1_000 * qmc.Halton(2, seed=0).random(3_000) + random.normal(scale=3, size=(3_000, 2))


def inside(x, y, radius):
    """A disc with a wavy rim."""
    dx, dy = (points - [x, y]).T
    return np.hypot(dx, dy) < radius * (1 + 0.12 * np.sin(3 * np.arctan2(dy, dx) + x))


types = np.full(len(points), "stroma", object)
types[random.random(len(points)) < 0.12] = "macrophage"
types[random.random(len(points)) < 0.06] = "lymphocyte"
types[inside(760, 230, 85)] = "lymphocyte"
types[inside(270, 700, 165) | inside(720, 690, 120) | inside(300, 240, 105)] = "tumour"

rows = (f"{x:.1f},{y:.1f},{kind}\n" for (x, y), kind in zip(points, types, strict=True))
Path(__file__).with_suffix(".csv").write_text("x,y,type\n" + "".join(rows))
