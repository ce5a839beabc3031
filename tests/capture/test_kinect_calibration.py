"""The expected values are those of Microsoft's SDK."""

import json
import re
from contextlib import closing, suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.capture.mkv.kinect_calibration import read_rig
from kinectgait.capture.open import open_recording
from kinectgait.core.errors import InputError
from tests.support.kinect_files import CALIBRATION

REAL, EARLY = "real_recording.mkv", "calibration_16x9_colour.json"
RETAIL, ORBBEC = "k4anet_raw_calibration.bin", "calibration_orbbec_rational6kt.json"


def rig_of(shared, name, modes=("NFOV_UNBINNED", "720P")):
    if name == REAL:
        with closing(open_recording(shared / "data/kinect" / name)) as source:
            return source.rig
    return read_rig((shared / "data/kinect" / name).read_bytes(), *modes)


@pytest.mark.parametrize(
    ("name", "camera", "expected"),
    [
        (REAL, "depth", (332.781, 348.830, 504.608, 504.732)),
        (REAL, "colour", (639.304, 365.853, 611.795, 611.927)),
        (EARLY, "colour", (634.715, 362.768, 615.802, 615.621)),
        (RETAIL, "depth", (316.822, 332.774, 504.496, 504.600)),
        (RETAIL, "colour", (637.887, 373.145, 600.666, 600.410)),
        (ORBBEC, "depth", (331.190, 325.291, 504.209, 504.095)),
        (ORBBEC, "colour", (641.375, 339.075, 748.525, 748.460)),
    ],
)
def test_intrinsics(shared, name, camera, expected):
    lens = getattr(rig_of(shared, name), camera)
    assert (lens.cx, lens.cy, lens.fx, lens.fy) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    ("name", "point_mm", "colour_pixel"),
    [
        (REAL, (-1000.73, 219.93, 2000), (311.45, 489.68)),
        (EARLY, (-949.01, 285.31, 2000), (320.81, 495.46)),
        (RETAIL, (-924.31, 286.55, 2000), (337.07, 530.24)),
        (ORBBEC, (-997.03, 322.25, 2000), (242.34, 552.10)),
    ],
)
def test_a_depth_pixel_lands_on_its_point_and_colour_pixel(shared, name, point_mm, colour_pixel):
    rig = rig_of(shared, name)
    point_m = rig.depth.rays(np.array([100.0, 400.0])) * 2
    assert point_m * 1000 == pytest.approx(point_mm, abs=0.01)
    assert rig.colour.project(rig.depth_to_colour.apply(point_m)) == pytest.approx(colour_pixel, abs=0.01)


def test_rational6kt_has_its_own_maths_and_a_default_radius(shared):
    rig = rig_of(shared, ORBBEC)
    assert rig.colour.project(np.array([0.7, 0.4, 1.0])) == pytest.approx((1173.945, 643.499), abs=0.001)
    assert rig.depth.max_radius == 1.7


def test_an_early_units_small_colour_radius_hides_no_corner(shared):
    assert np.isfinite(rig_of(shared, EARLY).colour.rays(np.array([[0.0, 0.0], [1279.0, 719.0]]))).all()


def test_the_wide_mode_loses_its_corners_as_in_the_sdk(shared):
    with closing(open_recording(shared / "data/kinect" / REAL)) as source:
        table = read_rig(source.setup.calibration, "WFOV_2X2BINNED", None).depth.ray_table
    assert np.isnan(table[..., 0]).mean() == pytest.approx(0.217, abs=0.001)


def test_microsofts_transformation_vectors(shared):
    vectors = json.loads((shared / "data/kinect/transformation_vectors.json").read_text())
    rig = rig_of(shared, vectors["calibration"], (vectors["depth_mode"], vectors["colour_resolution"]))
    point_m = rig.depth.rays(np.array(vectors["depth_pixel"]))
    colour_m = rig.depth_to_colour.apply(point_m)
    found = {
        "depth_point_mm": point_m * 1000,
        "depth_pixel": rig.depth.project(np.array(vectors["depth_point_mm"])),
        "colour_point_mm": colour_m * 1000,
        "colour_pixel": rig.colour.project(colour_m),
        "accelerometer_point_mm": rig.depth_to_accelerometer.apply(point_m) * 1000,
    }
    for name, value in found.items():
        assert value == pytest.approx(vectors[name], abs=vectors["tolerance"]), name
    back_m = rig.depth_to_colour.inverse().apply(rig.colour.rays(found["colour_pixel"]) * colour_m[2])
    assert back_m * 1000 == pytest.approx(vectors["depth_point_mm"], abs=vectors["tolerance"])


def test_a_mode_scales_and_crops_the_sensor():
    rig = read_rig(CALIBRATION, "NFOV_2x2BINNED", "1080P")
    assert (rig.depth.cx, rig.depth.cy, rig.depth.fx) == pytest.approx((159.5, 165.5, 245.76))
    assert (rig.colour.cx, rig.colour.cy, rig.colour.fy) == pytest.approx((959.5, 539.5, 921.6))


@pytest.mark.parametrize(
    "raw",
    [
        b"",
        b"[]",
        b"\xff\xfe\0",
        b"[" * 100_000,
        CALIBRATION.replace(b"0.48", b"NaN"),
        CALIBRATION.replace(b"0.48", b"0"),
        CALIBRATION.replace(b"BrownConrady", b"Theta"),
        CALIBRATION.replace(b"[1, 0", b"[9, 0"),
    ],
    ids=range(8),
)
def test_a_damaged_calibration_is_refused(raw):
    with pytest.raises(InputError, match="calibration is damaged"):
        read_rig(raw, "NFOV_UNBINNED", "720P")


@given(
    st.sampled_from([found.span() for found in re.finditer(rb'-?\d[\d.]*|"\w+"|\[[^\[\]]*\]', CALIBRATION)]),
    st.sampled_from([b"null", b'"x"', b"{}", b"[]", b"1e999", b"9" * 400, b"[[1]]", b"-1"]),
)
def test_any_wrong_value_gives_a_finite_rig_or_a_clear_error(span, value):
    with suppress(InputError):
        rig = read_rig(CALIBRATION[: span[0]] + value + CALIBRATION[span[1] :], "NFOV_UNBINNED", "720P")
        assert np.isfinite([rig.depth.fx, rig.colour.cy, *rig.depth_to_colour.apply(np.ones(3))]).all()
