"""From marks in a picture to a site, with how well each mark agrees."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np

from kinectgait.calibration.aruco import centre_px, find_markers
from kinectgait.calibration.depth_view import camera_over_floor, surface_points
from kinectgait.calibration.fit import USUAL_SIDE_PX, Optics, fit_camera, fit_over_floor
from kinectgait.calibration.marks import Mark
from kinectgait.calibration.moved import MIN_SPECKS
from kinectgait.calibration.site import HEIGHTS_M, Site, Walkway
from kinectgait.calibration.specks import choose_specks
from kinectgait.calibration.still import Still
from kinectgait.core.arrays import Floats, Mask
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.rigid import camera_to_floor
from kinectgait.core.notice import Notice

MIN_MARKS, ENOUGH_MARKS = 4, 6  # four fix the camera; it takes more to show a mistake
MIN_SPAN_M, MIN_BREADTH_M = 0.5, 0.2
# A mark disagrees when it is off by both: far away a pixel is many centimetres, and nearby the reverse.
MAX_MISS_PX, MAX_MISS_M = 4.0, 0.03
MAX_SHARE_LEFT_OUT, SUSPECTS = 0.25, 6
MAX_DEPTH_ERROR_PCT = 3.0
SHEET_OVER_MARKER = 1.4

Fitter = Callable[[Floats, Floats], Camera | None]


@dataclass(frozen=True)
class Residual:
    mark: Mark
    used: bool
    residual_px: float | None = None
    residual_m: float | None = None  # on the floor
    tape_distance_m: float | None = None  # from the first mark that depth sees
    depth_distance_m: float | None = None


@dataclass(frozen=True, eq=False)
class Calibration:
    site: Site
    residuals: tuple[Residual, ...]  # one for each mark; that of a mark which was not seen is empty
    depth_error_pct: float | None  # depth's distances over the tape's, less 100
    notices: tuple[Notice, ...]

    def record(self) -> list[dict[str, object]]:
        """The marks that were seen, as the site file lists them."""
        rows = [asdict(row.mark) | asdict(row) | {"mark": None} for row in self.residuals if row.mark.pixel]
        return [{name: _rounded(value) for name, value in row.items() if value is not None} for row in rows]


def with_markers(marks: Sequence[Mark], still: Still) -> tuple[list[Mark], list[Floats]]:
    """The marks with the pixels of their ArUco markers, and the outlines of all the sheets in view."""
    found = find_markers(still.bgr)
    placed = [
        replace(mark, pixel=centre_px(found[mark.marker_id]))
        if not mark.pixel and mark.marker_id in found
        else mark
        for mark in marks
    ]
    return placed, [quad.mean(0) + SHEET_OVER_MARKER * (quad - quad.mean(0)) for quad in found.values()]


def calibrate(
    marks: Sequence[Mark], still: Still, *, fov_deg: float | None = None, sheets: Sequence[Floats] = ()
) -> Calibration:
    """`sheets` are outlines in the picture that the check for a moved camera must not rely on."""
    seen = [mark for mark in marks if mark.pixel]
    taped_m, pixels = np.array([(m.along_m, m.across_m) for m in seen]), np.array([m.pixel for m in seen])
    _check_marks(seen, len(marks), still)
    camera, used = _agreeing(taped_m, pixels, _fitter(taped_m, still, fov_deg))
    misses = np.transpose(_misses(camera, taped_m, pixels))
    distances_m, depth_error_pct = _against_depth(still, camera, taped_m, pixels, used)
    residuals = {
        mark: Residual(mark, bool(used[i]), *map(_known, (*misses[i], *distances_m[i])))
        for i, mark in enumerate(seen)
    }
    site = Site(*_levelled(camera, taped_m[used]), choose_specks(still.bgr, sheets))
    result = Calibration(
        site, tuple(residuals.get(m, Residual(m, False)) for m in marks), depth_error_pct, ()
    )
    return replace(result, notices=_notices(result, still))


def _rounded(value: object) -> object:
    return np.round(value, 4).tolist() if isinstance(value, float | tuple) else value


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _check_marks(seen: list[Mark], listed: int, still: Still) -> None:
    height, width = still.bgr.shape[:2]
    for mark in seen:
        if mark.pixel and not (-1 <= mark.pixel[0] <= width and -1 <= mark.pixel[1] <= height):
            raise InputError(
                f"Mark {mark.name} has a pixel outside the picture, which is {width} x {height}. "
                "Count pixels from its top left corner, or leave the mark out."
            )
    if len(seen) < MIN_MARKS:
        raise InputError(
            f"Only {len(seen)} of the {listed} marks were placed in the picture, and it takes {MIN_MARKS}. "
            "Lay the markers in view and nearer the camera, or point the marks out with --click."
        )


def _extents_m(taped_m: Floats) -> Floats:
    """Along the marks' main line, and square to it."""
    centred_m = taped_m - taped_m.mean(0)
    return np.asarray(np.ptp(centred_m @ np.linalg.svd(centred_m, full_matrices=False)[2].T, axis=0))


def _fitter(taped_m: Floats, still: Still, fov_deg: float | None) -> Fitter:
    span_m, breadth_m = _extents_m(taped_m)
    lens = still.rig.colour if still.rig else None
    if span_m < MIN_SPAN_M:
        raise InputError(
            f"The marks span only {100 * span_m:.1f} cm. Check their unit, and spread them along the walkway."
        )
    if breadth_m >= MIN_BREADTH_M:
        return partial(_fit_if_broad, Optics((still.bgr.shape[1], still.bgr.shape[0]), lens, fov_deg))
    pose = (
        camera_over_floor(still.rig, still.depth_mm, still.up)
        if still.rig and still.depth_mm is not None
        else None
    )
    if lens and pose:
        return partial(fit_over_floor, camera=Camera(lens, pose))
    raise InputError(
        "The marks lie in one line, which does not fix the floor. Mark both edges of the walkway."
    )


def _fit_if_broad(optics: Optics, taped_m: Floats, pixels: Floats) -> Camera | None:
    return fit_camera(taped_m, pixels, optics) if _extents_m(taped_m)[1] >= MIN_BREADTH_M else None


def _misses(camera: Camera, taped_m: Floats, pixels: Floats) -> tuple[Floats, Floats]:
    """In pixels, and in metres on the floor; infinite where there is no answer."""
    in_picture = np.linalg.norm(camera.project(np.insert(taped_m, 2, 0.0, axis=1)) - pixels, axis=1)
    on_floor = np.linalg.norm(camera.on_floor(pixels)[:, :2] - taped_m, axis=1)
    return np.where(np.isnan(in_picture), np.inf, in_picture), np.where(np.isnan(on_floor), np.inf, on_floor)


def _agreeing(taped_m: Floats, pixels: Floats, fit: Fitter) -> tuple[Camera, Mask]:
    """The camera that most marks agree on, and which they are."""

    def trial(used: Mask) -> tuple[float, Camera | None, Mask, Floats]:
        camera = fit(taped_m[used], pixels[used])
        if camera is None:
            return math.inf, None, used, np.zeros(len(used))
        miss_px, miss_m = (miss * used for miss in np.minimum(_misses(camera, taped_m, pixels), 1e6))
        limit_px = MAX_MISS_PX * max(camera.lens.width, camera.lens.height) / USUAL_SIDE_PX
        return float(miss_px @ miss_px), camera, used, np.minimum(miss_px / limit_px, miss_m / MAX_MISS_M)

    _, camera, used, excess = trial(np.ones(len(pixels), bool))
    fewest = max(ENOUGH_MARKS - 1, math.ceil((1 - MAX_SHARE_LEFT_OUT) * len(used)))
    while excess.max() > 1 and used.sum() > fewest:
        # A wrong mark drags the fit toward itself, so it need not be the one that is furthest off.
        others = [used & (np.arange(len(used)) != i) for i in np.argsort(-excess)[:SUSPECTS] if used[i]]
        _, camera, used, excess = min(map(trial, others), key=lambda tried: tried[0])
    if camera is None or excess.max() > 1:
        raise InputError(
            "No place of the camera fits these marks. Check that each has its own id or pixel, measure them "
            "again, and use a lens that is not a fisheye."
        )
    _check_height(float(camera.position_m[2]))
    return camera, used


def _check_height(height_m: float) -> None:
    if height_m < 0:
        raise InputError(
            "The marks are mirrored: they would put the camera under the floor. across_m is positive to the "
            "left of someone who faces increasing along_m. Change its sign, or check that the "
            "video is not mirrored."
        )
    if not HEIGHTS_M[0] <= height_m <= HEIGHTS_M[1]:
        raise InputError(
            f"The marks would put the camera {height_m:.2f} m above the floor. Check their unit."
        )


def _levelled(camera: Camera, taped_m: Floats) -> tuple[Camera, Walkway]:
    """From the tape's frame to the floor frame."""
    to_floor = camera_to_floor(camera.to_floor.rotation[2], float(camera.position_m[2]))
    from_tape = to_floor.after(camera.to_floor.inverse())
    (x_m, y_m, _), (first, last) = (
        from_tape.translation_m.tolist(),
        (taped_m.min(0).tolist(), taped_m.max(0).tolist()),
    )
    walkway = Walkway(
        origin_m=(x_m, y_m),
        heading_deg=math.degrees(math.atan2(from_tape.rotation[1, 0], from_tape.rotation[0, 0])),
        along_m=(first[0], last[0]),
        across_m=(first[1], last[1]),
    )
    return Camera(camera.lens, to_floor), walkway


def _against_depth(
    still: Still, camera: Camera, taped_m: Floats, pixels: Floats, used: Mask
) -> tuple[Floats, float | None]:
    """Each mark's distance from the first by tape and by depth, and depth's error over all pairs."""
    distances_m = np.full((len(pixels), 2), np.nan)
    if still.rig is None or still.depth_mm is None:
        return distances_m, None
    points_m = surface_points(still.rig, still.depth_mm, camera.lens.rays(pixels))
    has_depth = used & np.isfinite(points_m).all(1)
    tape_m, depth_m = (
        np.linalg.norm(p[has_depth, None] - p[has_depth], axis=-1) for p in (taped_m, points_m)
    )
    if tape_m.max(initial=0) < MIN_SPAN_M:
        return distances_m, None
    distances_m[has_depth] = np.column_stack([tape_m[0], depth_m[0]])
    return distances_m, float(100 * (np.sum(tape_m * depth_m) / np.sum(tape_m**2) - 1))


def _notices(result: Calibration, still: Still) -> tuple[Notice, ...]:
    unseen = ", ".join(r.mark.name for r in result.residuals if not r.mark.pixel)
    wrong = ", ".join(r.mark.name for r in result.residuals if r.mark.pixel and not r.used)
    error_pct = result.depth_error_pct
    possible = (
        (unseen, "marks_unseen", f"Not found in the picture: {unseen}. --click can add them."),
        (wrong, "marks_left_out", f"Left out for disagreeing with the other marks: {wrong}. Measure again."),
        (
            sum(r.used for r in result.residuals) < ENOUGH_MARKS,
            "few_marks",
            f"With under {ENOUGH_MARKS} marks a mistake in one may not show in the residuals. Add more.",
        ),
        (
            abs(error_pct or 0) > MAX_DEPTH_ERROR_PCT,
            "depth_disagrees",
            f"Depth and the tape disagree by {abs(error_pct or 0):.1f} %. Measure the marks again; if they "
            "are right, check the camera with `kinectgait validate` before relying on it.",
        ),
        (
            still.rig and error_pct is None,
            "depth_unchecked",
            "Depth shows too few of the marks to be compared with the tape. Lay some nearer the camera.",
        ),
        (
            len(result.site.specks) < MIN_SPECKS,
            "site_unchecked",
            "The room has too little detail to show later whether the camera has moved. Leave some tape "
            "crosses on the floor and walls, and calibrate again.",
        ),
    )
    return tuple(Notice(code, message) for applies, code, message in possible if applies)
