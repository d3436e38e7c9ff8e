"""Make molecule.csv, the 18 heavy atoms of a made-up flat molecule, in Å: python examples/molecule.py

Three rings stand in a row, joined by single bonds. The ring of five has an oxygen, that of six only carbon, and that of
seven a nitrogen.
"""

from pathlib import Path

import numpy as np

BOND = 1.4
# Each ring's elements, its centre on the x axis, and the angle of its first atom.
RINGS = [("COCCC", -4.07, 0), ("CCCCCC", 0, 0), ("CCNCCCC", 4.49, np.pi)]

random = np.random.default_rng(0)
rows = []
for elements, centre, first in RINGS:
    radius = BOND / (2 * np.sin(np.pi / len(elements)))
    for place, element in enumerate(elements):
        angle = first + 2 * np.pi * place / len(elements)
        x, y = random.normal([centre + radius * np.cos(angle), radius * np.sin(angle)], 0.02)
        rows.append(f"{x:.3f},{y:.3f},{element}\n")
Path(__file__).with_suffix(".csv").write_text("x,y,element\n" + "".join(rows))
