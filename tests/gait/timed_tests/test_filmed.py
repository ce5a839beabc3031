"""The clinical tests through the camera: rendered films, tracked and timed by `analyze`."""

import json
from dataclasses import replace

import pytest

from kinectgait.core.geometry.lens import Lens
from kinectgait.simulate import clinical, film
from kinectgait.simulate.scene import Scene
from tests.support import footage
from tests.support.command import invoke

pytestmark = pytest.mark.slow

SMALL_PHONE = Lens.pinhole(640, 360, 70.0)
RATE_HZ = 10.0


def analysed(path, test, out, *flags):
    done = invoke("analyze", path, "--test", test, "--out", out, *flags)
    assert done.code == 0, done.err
    return json.loads((out / "result.json").read_bytes())


def analysed_video(truth, test, folder):
    film.write_mp4(truth.skeleton, folder / "film.mp4", Scene(chair=truth.chair), SMALL_PHONE)
    return analysed(folder / "film.mp4", test, folder / "out", "--height", "1.72")


def check_five_rises(stand, truth):
    assert stand["rises"] == 5
    assert stand["five_rises_s"] == pytest.approx(truth.upright_s[4] - truth.rise_s[0], abs=0.35)


def test_five_chair_stands_from_depth(tmp_path):
    filmed = footage.chair_stands()
    check_five_rises(analysed(filmed.path, "chair-stand", tmp_path)["chair_stand"], filmed.truth)


def test_five_chair_stands_from_plain_video(tmp_path):
    truth = clinical.chair_stands(replace(clinical.ON_THE_SPOT, heading_deg=120.0, rate_hz=RATE_HZ))
    check_five_rises(analysed_video(truth, "chair-stand", tmp_path)["chair_stand"], truth)


def test_an_up_and_go_from_the_side_that_leaves_the_picture(tmp_path):
    plan = replace(clinical.TUG_PLAN, start_m=(3.2, -0.3), heading_deg=90.0, rate_hz=RATE_HZ)
    truth = clinical.timed_up_and_go(plan)
    result = analysed_video(truth, "tug", tmp_path)
    tug = result["tug"]
    assert tug["total_s"] == pytest.approx(truth.total_s, abs=0.35)
    starts_s = [truth.rise_s, truth.walk_out_s, None, None, truth.turn_and_sit_s]
    assert [phase["start_s"] for phase in tug["phases"]] == pytest.approx(starts_s, abs=0.4)
    assert "out of sight" in str(result["warnings"])
    assert "Timed Up and Go" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
