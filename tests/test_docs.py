"""The manual's examples run, and print what they say."""

import inspect
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import gudhi_weighted as gw
from gudhi_weighted import cli, examples, sklearn

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.S | re.M)


@pytest.fixture(autouse=True)
def _examples(_scratch_folder):
    shutil.copytree(ROOT / "examples", "examples")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_examples(page, capsys):
    code = "\n".join(blocks(page, "python"))
    exec(compile(code, page, "exec"), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^ *print\(.*\)  # (.*)$", code, re.M)


def test_command_example(capsys):
    ((command, *output),) = map(str.splitlines, blocks("command.md", "console"))
    assert cli.main(shlex.split(command)[2:]) == 0
    assert capsys.readouterr().out.splitlines() == output


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", PAGES[page].read_text(encoding="utf-8"))
    assert [link for link in links if not (PAGES[page].parent / link).exists()] == []


def test_the_readmes_lines_mark_a_structure():
    """Its DNA is not in the project, so the small molecule stands in."""
    rows = [line.split(",") for line in Path("examples/molecule.csv").read_text().splitlines()[1:]]
    atoms = [f"HETATM    1  {e}   UNL A   1    {float(x):8.3f}{float(y):8.3f}{0:8.3f}{e:>24}\n" for x, y, e in rows]
    Path("1BNA.pdb").write_text("".join(atoms))
    (code,) = blocks("README.md", "py")
    exec(code, names := {})
    assert names["marks"].by_bar()["labels"].tolist()[:3] == ["C, N", "C", "C, O"]


@pytest.mark.parametrize("page", [page for page in PAGES if page not in ("README.md", "index.md")])
def test_the_readme_leads_to_each_page(page):
    assert f"](docs/{page})" in PAGES["README.md"].read_text(encoding="utf-8")


def test_the_citation_has_the_version():
    assert f"\nversion: {gw.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


REFERENCE = (ROOT / "docs" / "reference.rst").read_text(encoding="utf-8")
PUBLIC = {name: getattr(module, name) for module in (gw, examples, sklearn) for name in module.__all__}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_and_a_place_in_the_reference(name):
    public = PUBLIC[name]
    assert re.search(rf"^   (examples\.|sklearn\.)?{name}$", REFERENCE, re.M)
    assert ">>>" in public.__doc__
    if name in gw.__all__ and inspect.isclass(public) and not issubclass(public, Exception | tuple):
        members = {member: value for member, value in inspect.getmembers(public) if not member.startswith("_")}
        assert [member for member, value in members.items() if ">>>" not in inspect.getdoc(value)] == []


def test_a_missing_extra_says_what_to_install(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ImportError, match="pip install matplotlib"):
        patch.setitem(sys.modules, "matplotlib.pyplot", None)
        examples.filtration_l().diagram().plot()
