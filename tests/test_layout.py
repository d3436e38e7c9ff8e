"""Imports point one way, as docs/code.md says."""

import ast
import graphlib
import re
import subprocess
import sys
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import gudhi_weighted as gw

PACKAGE = Path(__file__).parent.parent / "gudhi_weighted"
LAYERS = """
    pickling
    phrases
    errors
    values
    naming
    columns
    arguments
    networks
    runtime
    engine
    geometry
    algebra
    files
    weights
    plots
    diagrams
    homology
    holes
    sixpack
    remnants
    filtrations
    locations
    comparison
    significance
    regions
    readers
    storage
    examples
    features
    sklearn
    old_pickles
    __init__
    cli
    __main__
""".split()  # noqa: SIM905
STRANGERS = {
    "runtime": {"gudhi", "sympy"},
    "engine": {"gudhi", "sympy"},
    "geometry": {"gudhi", "sympy"},
    "algebra": {"engine", "gudhi"},
    "files": {"engine"},
    "weights": {"gudhi"},
    "plots": {"engine", "gudhi"},
    "diagrams": {"engine"},
    "homology": {"gudhi"},
    "holes": {"gudhi"},
    "sixpack": {"gudhi"},
    "remnants": {"gudhi"},
}
MATPLOTLIB = {"matplotlib", "mpl_toolkits", "pylab"}


def layer_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imported_names(source, package):
    """The full names of all that the source imports, also late and by name."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_extra", "import_module")):
            names.append(ast.unparse(node.args[0]).removeprefix("f'").strip("'"))
    return names


def imported(path, source):
    """The layers, and the other packages, that a module imports."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    ours = set()
    others = set()
    for name in imported_names(source, package):
        root, _, rest = name.partition(".")
        layer = rest.partition(".")[0]
        if root != PACKAGE.name:
            others.add(root)
        else:
            ours.add(layer if layer in LAYERS else "__init__")
    return ours, others


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_point_one_way(path):
    layer = layer_of(path)
    ours, others = imported(path, path.read_text(encoding="utf-8"))
    assert ours <= set(LAYERS[: LAYERS.index(layer) + 1])
    assert not (ours | others) & STRANGERS.get(layer, set())


def test_only_plots_imports_matplotlib():
    layers = set()
    for path in PACKAGE.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        _, others = imported(path, source)
        if others & MATPLOTLIB:
            layers.add(layer_of(path))
    assert layers == {"plots"}


def test_slow_imports_wait_until_they_are_needed():
    code = """
import sys, gudhi_weighted as gw
for builder in (gw.AlphaComplex, gw.CechComplex, gw.RipsComplex):
    repr(builder(points=[[0, 0], [1, 0], [2, 1]], labels=list("aba")).diagram())
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=PACKAGE.parent, text=True).split()
    assert not {"scipy.sparse", "scipy.spatial", "scipy.stats", "joblib", "pandas", "matplotlib", "psutil"} & set(
        loaded
    )
    assert not [name for name in loaded if name.startswith(("gudhi_weighted.readers", "gudhi_weighted.regions"))]


def test_type_checkers_see_the_names_that_are_imported_late():
    source = (PACKAGE / "__init__.py").read_text(encoding="utf-8")
    expected = {f"gudhi_weighted{module}.{name}" for name, module in gw._MODULES.items()}
    assert expected <= set(imported_names(source, "gudhi_weighted"))
    assert set(gw.__all__) <= set(dir(gw))


def modules_imported_by(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    names = imported_names(path.read_text(encoding="utf-8"), package)
    parts = [name.split(".") for name in names]
    candidates = [
        PACKAGE.parent.joinpath(*part[:end]).with_suffix(".py") for part in parts for end in (-1, None) if part[:end]
    ]
    return {candidate for candidate in candidates if candidate.is_file()}


def test_no_modules_import_each_other():
    graphlib.TopologicalSorter({path: modules_imported_by(path) for path in PACKAGE.rglob("*.py")}).prepare()


def test_a_class_has_a_name_of_its_own():
    sources = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    counts = Counter(re.findall(r"^class _?(\w+)", sources, re.M))
    assert [name for name, count in counts.items() if count > 1] == []


@pytest.mark.parametrize(
    "source",
    [
        "from matplotlib.axes import Axes",
        "import_extra('matplotlib.lines', 'plot')",
        "importlib.import_module(f'matplotlib.{name}')",
    ],
)
def test_late_imports_are_seen(source):
    assert imported(PACKAGE / "storage.py", source) == (set(), {"matplotlib"})
