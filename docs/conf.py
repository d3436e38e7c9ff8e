"""The manual as a site: python -m sphinx -W docs site

The pages are written to be read in a clone too, where the README and the notebooks lie outside this folder. So those
are brought in, and the links to them are mended.
"""

import re
import shutil
from pathlib import Path

import gudhi_weighted

DOCS = Path(__file__).parent
ROOT = DOCS.parent

project = "gudhi_weighted"
release = gudhi_weighted.__version__
html_title = f"{project} {release}"
html_theme = "furo"
html_show_copyright = False

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
templates_path = ["templates"]
exclude_patterns = ["templates"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # notebooks/run.py runs them

smartquotes = False  # docstrings quote the values of arguments
default_role = "code"
add_module_names = False
autodoc_typehints = "none"  # many are private aliases
toc_object_entries_show_parents = "hide"

# In a docstring, "name: text" or "name, other: text" describes arguments or fields.
ENTRY = re.compile(r"([a-z_0-9]+(?:, [a-z_0-9]+)*): (.*)")


def mend_links(app, page, source):
    if page == "index":
        readme = (ROOT / "README.md").read_text(encoding="utf-8")
        source[0] = readme.replace("](docs/", "](").replace("](CITATION", "](../CITATION") + "\n" + source[0]
    source[0] = source[0].replace("](../notebooks/", "](notebooks/")


def list_entries(app, kind, name, thing, options, lines):
    """Make a definition list of each paragraph that begins with an entry."""
    paragraphs = [paragraph.splitlines() for paragraph in "\n".join(lines).split("\n\n")]
    lines.clear()
    for paragraph in filter(None, paragraphs):
        is_list = ENTRY.fullmatch(paragraph[0])
        for line in paragraph:
            entry = is_list and ENTRY.fullmatch(line)
            lines += [f"``{entry[1]}``", f"    {entry[2]}"] if entry else [line]
        lines.append("")


def hide_private_signature(app, kind, name, thing, options, signature, returned):
    """A result that takes private arguments is not built by users."""
    if kind == "class" and re.search(r"[( ](?:_|\*arguments)", signature or ""):
        return "", None
    return signature, returned


def skip_tuple_fields(app, kind, name, thing, skip, options):
    """The class's own docstring describes them."""
    return skip or (thing.__doc__ or "").startswith("Alias for field")


def setup(app):
    shutil.rmtree(DOCS / "notebooks", ignore_errors=True)
    (DOCS / "notebooks").mkdir()
    for notebook in ROOT.glob("notebooks/*.ipynb"):
        shutil.copy2(notebook, DOCS / "notebooks")
    app.connect("source-read", mend_links)
    app.connect("autodoc-process-docstring", list_entries)
    app.connect("autodoc-skip-member", skip_tuple_fields)
    app.connect("autodoc-process-signature", hide_private_signature)
