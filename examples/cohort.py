"""Make cohort.csv, 16 synthetic images of 600 cells from 8 donors: python examples/cohort.py

Each image has a tumour nest, in which about a fifth of the cells are of other types, and 90 T cells. In
the treated donors many of those gather in one aggregate, and in the controls few do.
"""

from pathlib import Path

import numpy as np
from scipy.stats import qmc

CELLS = 600
SIDE = 500
T_CELLS = 90
ATTRACTION = {"control": (1, 5), "treated": (8, 20)}  # how much likelier a cell in the aggregate is to be a T cell

random = np.random.default_rng(0)


def image(attraction):
    points = SIDE * qmc.Halton(2, seed=random).random(CELLS) + random.normal(scale=3, size=(CELLS, 2))
    in_nest = np.linalg.norm(points - random.uniform(110, 180, 2), axis=1) < 110
    in_aggregate = np.linalg.norm(points - random.uniform(330, 420, 2), axis=1) < 80

    types = np.full(CELLS, "stroma", object)
    types[random.random(CELLS) < np.where(in_nest, 0.85, 0.04)] = "tumour"
    odds = np.ones(CELLS)
    odds[in_nest] = 0.4
    odds[in_aggregate] = attraction
    types[random.choice(CELLS, T_CELLS, replace=False, p=odds / odds.sum())] = "T cell"
    return zip(points.round().astype(int), types, strict=True)


lines = ["image,donor,group,x,y,type\n"]
for donor, group in zip("ABCDEFGH", ["control"] * 4 + ["treated"] * 4, strict=True):
    attraction = random.uniform(*ATTRACTION[group])
    for number in (1, 2):
        lines += [f"{donor}{number},{donor},{group},{x},{y},{kind}\n" for (x, y), kind in image(attraction)]
Path(__file__).with_suffix(".csv").write_text("".join(lines))
