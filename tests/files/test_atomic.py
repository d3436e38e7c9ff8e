"""Saving over a file changes its contents, and nothing else about it."""

import os
import stat
from pathlib import Path

import pytest

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_k, filtration_l

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_keeps_its_permissions(mode):
    filtration_k().save("file")
    os.chmod("file", mode)
    filtration_l().save("file")
    assert stat.S_IMODE(os.stat("file").st_mode) == mode
    assert gw.load("file") == filtration_l()


def test_a_link_stays_a_link_to_the_new_contents():
    filtration_k().save("file")
    Path("link").symlink_to("file")
    filtration_l().save("link")
    assert Path("link").is_symlink()
    assert gw.load("file") == filtration_l()
    assert sorted(os.listdir()) == ["file", "link"]
