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


MANUAL = PAGES["interface.md"].read_text(encoding="utf-8")
PUBLIC = {name: getattr(module, name) for module in (gw, examples, sklearn) for name in module.__all__}
# A class that has no row in the table of results has sections of its own.
SECTIONS = {
    **{name: ["Builders"] for name in ("AlphaComplex", "CechComplex", "RipsComplex")},
    "WeightedSimplexTree": ["Weights", "The tree"],
}


def names_in_code(text):
    """Those that begin a span of code, or follow a module's name there. An argument or a word of prose is none."""
    return {re.match(r"(?:examples\.|sklearn\.)?(\w*)", span)[1] for span in re.findall(r"`([^`]+)`", text)}


def listed_members(name, manual):
    if name.endswith("CubicalComplex"):
        return names_in_code(PAGES["images.md"].read_text(encoding="utf-8").partition("## Methods")[2])
    if name not in SECTIONS:
        (row,) = [line for line in manual.splitlines() if line[:1] == "|" and name in names_in_code(line.split("|")[1])]
        return names_in_code(row.split("|", 2)[2])
    sections = [re.search(rf"^## {title}\n(.*?)^##", manual, re.S | re.M)[1] for title in SECTIONS[name]]
    return names_in_code(re.sub(r"```.*?```", "", "".join(sections), flags=re.S))


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_and_a_place_in_the_manual(name):
    public = PUBLIC[name]
    assert name in names_in_code(re.sub(r"```.*?```", "", MANUAL, flags=re.S))
    assert ">>>" in public.__doc__
    if name in gw.__all__ and inspect.isclass(public) and not issubclass(public, Exception | tuple):
        members = {member: value for member, value in inspect.getmembers(public) if not member.startswith("_")}
        assert not members or set(members) - listed_members(name, MANUAL) == set()
        assert [member for member, value in members.items() if ">>>" not in inspect.getdoc(value)] == []


def test_a_member_counts_only_where_its_own_class_is_described():
    without = MANUAL.replace("`longest`, `to_gudhi`, `to_pandas`, `plot`,", "`longest`, `to_gudhi`, plot,")
    assert listed_members("WeightedDiagram", MANUAL) - listed_members("WeightedDiagram", without) == {
        "plot",
        "to_pandas",
    }


@pytest.mark.parametrize(
    ("module", "method", "package"), [("matplotlib.pyplot", "plot", "matplotlib"), ("pandas", "to_pandas", "pandas")]
)
def test_a_missing_extra_says_what_to_install(module, method, package, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ImportError, match=f"pip install {package}"):
        patch.setitem(sys.modules, module, None)
        getattr(examples.filtration_l().diagram(), method)()
