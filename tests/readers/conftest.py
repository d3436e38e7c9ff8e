import argparse
from pathlib import Path

import pytest

from gudhi_weighted.cli.options import add_input_options, read_input


@pytest.fixture
def load(_scratch_folder):
    """Read as the command does. The content is text, bytes, or the path of a file that is there already."""

    def load(content, *options, name="input.txt"):
        path = content if isinstance(content, Path) else Path(name)
        if path is not content:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        add_input_options(parser := argparse.ArgumentParser())
        return read_input(parser.parse_args([str(path), *options]))

    return load


@pytest.fixture
def refuse(load):
    """The message with which an input is refused."""

    def refuse(*arguments, **keywords):
        with pytest.raises(ValueError) as caught:
            load(*arguments, **keywords)
        assert len(str(caught.value).splitlines()) == 1
        return str(caught.value)

    return refuse
