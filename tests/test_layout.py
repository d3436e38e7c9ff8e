"""Imports point one way, as docs/code.md says."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "gudhi_weighted"
LAYERS = """
    phrases
    errors
    columns
    arguments
    runtime
    engine
    geometry
    algebra
    files
    weights
    diagrams
    homology
    complexes
    standins
    clouds
    builders
    comparison
    significance
    readers
    storage
    examples
    sklearn
    moved
    __init__
    cli
    __main__
""".split()  # noqa: SIM905
STRANGERS = {
    "runtime": {"gudhi", "sympy", "matplotlib"},
    "engine": {"gudhi", "sympy", "matplotlib"},
    "geometry": {"gudhi", "sympy", "matplotlib"},
    "algebra": {"engine", "gudhi"},
    "files": {"engine"},
    "weights": {"gudhi"},
    "diagrams": {"engine"},
    "homology": {"gudhi"},
}


def imported(path):
    """The layers, and the other packages, that a module imports."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    parts = [[*name.split("."), "__init__"] for name in names]
    ours = {layer if layer in LAYERS else "__init__" for root, layer, *_ in parts if root == PACKAGE.name}
    return ours, {root for root, *_ in parts}


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_point_one_way(path):
    layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    ours, others = imported(path)
    assert ours <= set(LAYERS[: LAYERS.index(layer) + 1])
    assert not (ours | others) & STRANGERS.get(layer, set())
