"""A program that was written against an earlier release keeps working."""

from pathlib import Path

import pytest

from tests.support.interface import interface

pytestmark = pytest.mark.slow

RELEASES = sorted(Path(__file__).parent.glob("interface-*.txt"))


def test_every_flag_name_column_and_key_of_each_release_is_still_there(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    now = interface()
    assert RELEASES
    for release in RELEASES:
        assert sorted(set(release.read_text(encoding="utf-8").splitlines()) - now) == []
