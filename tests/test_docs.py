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


def test_every_public_name_has_an_example_and_a_place_in_the_manual():
    manual = PAGES["interface.md"].read_text(encoding="utf-8")
    for module in (gw, examples, sklearn):
        for name in module.__all__:
            public = getattr(module, name)
            assert (name in manual, ">>>" in public.__doc__) == (True, True), name
            if module is gw and inspect.isclass(public) and not issubclass(public, Exception | tuple):
                for member, value in inspect.getmembers(public):
                    if not member.startswith("_"):
                        assert (member in manual, ">>>" in inspect.getdoc(value)) == (True, True), member


@pytest.mark.parametrize(
    ("module", "method", "package"), [("matplotlib.pyplot", "plot", "matplotlib"), ("pandas", "to_pandas", "pandas")]
)
def test_a_missing_extra_says_what_to_install(module, method, package, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ImportError, match=f"pip install {package}"):
        patch.setitem(sys.modules, module, None)
        getattr(examples.filtration_l().diagram(), method)()
