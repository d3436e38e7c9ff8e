import argparse
from pathlib import Path
from types import SimpleNamespace

import pytest

from gudhi_weighted.cli.messages import as_flag
from gudhi_weighted.cli.options import add_input_options, read_input
from gudhi_weighted.phrases import spelt
from gudhi_weighted.readers.text import TableError


@pytest.fixture
def load(_scratch_folder):
    """Read as the command does. The content is text, bytes, or the path of a file that is there already."""

    def load(content, *options, name="input.txt"):
        path = content if isinstance(content, Path) else Path(name)
        if path is not content:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        add_input_options(parser := argparse.ArgumentParser())
        table = SimpleNamespace(**read_input(parser.parse_args([str(path), *options]), with_ids=True)._asdict())
        table.notes = tuple(spelt(note, as_flag) for note in table.notes)
        table.id_name, table.ids = table.ids or (None, None)
        for member in ("labels", "weights", "samples", "strata", "lines", "ids"):
            if getattr(table, member) is not None:
                setattr(table, member, getattr(table, member).tolist())
        return table

    return load


@pytest.fixture
def refuse(load):
    """The message with which an input is refused."""

    def refuse(*arguments, **keywords):
        with pytest.raises(TableError) as caught:
            load(*arguments, **keywords)
        assert len(str(caught.value).splitlines()) == 1
        return spelt(caught.value, as_flag)

    return refuse
