"""Draw the manual's pictures again: python docs/pictures.py

A picture right below an example is that example's last figure.
"""

import os
import re
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parent
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n!\[[^\n]*\]\((pictures/[^)]+)\))?", re.S | re.M)


def draw(page):
    examples = EXAMPLE.findall(page.read_text(encoding="utf-8"))
    if not any(picture for _, picture in examples):
        return
    names = {}
    for code, picture in examples:
        exec(code, names)
        if picture:
            plt.gcf().savefig(DOCS / picture, bbox_inches="tight")
        plt.close("all")


if __name__ == "__main__":
    plt.switch_backend("agg")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(DOCS.parent / "examples", Path(folder, "examples"))
        os.chdir(folder)
        for page in sorted(DOCS.glob("*.md")):
            draw(page)
        os.chdir(DOCS)
