from functools import cache

import pytest

from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.simulate.walker import WalkPlan, simulate


@cache
def _walk_text(speed_m_s):
    return skeleton_text(simulate(WalkPlan(speed_m_s=speed_m_s)).skeleton)


@pytest.fixture
def archive(tmp_path):
    """Eight walks, each named by its speed, and one bad file."""
    folder = tmp_path / "archive"
    (folder / "ward é").mkdir(parents=True)
    for i in range(8):
        speed_m_s = 0.8 + 0.1 * i
        path = folder / ("ward é" if i % 2 else "") / f"{speed_m_s:.1f}.csv"
        path.write_text(_walk_text(speed_m_s), encoding="utf-8")
    (folder / "=bad.mkv").write_bytes(b"\x1a\x45\xdf\xa3 cut off")
    return folder
