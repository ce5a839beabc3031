"""overlay.mp4: the input's pictures with the skeleton, postures and footfalls drawn on."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import cv2
import numpy as np

from kinectgait.capture.frames import Frame, Source
from kinectgait.core.arrays import Floats, Image
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.skeleton import SIDES, Skeleton
from kinectgait.gait.walk import Step, Walk
from kinectgait.report import drawing
from kinectgait.report.colours import INK, MUTED, POSTURE_COLOURS, SIDE_COLOURS

LONG_SIDE = 1280  # pixels; small pictures are enlarged, so that the text can be read
TICK_S = Fraction(1, 1000)
PRINTS_SHOWN = 8
SETTLED_S = 0.1  # after contact, the heel is on the floor
FAR_MM = 7000  # depth is drawn from white at the lens to black here
# A footprint's outline, ahead of the heel and to its left.
SOLE_M = np.array([(0, -0.025), (0.17, -0.045), (0.25, -0.015), (0.25, 0.015), (0.17, 0.045), (0, 0.025)])


def write_overlay(
    source: Source,
    skeleton: Skeleton,
    camera: Camera,
    walk: Walk,
    path: Path,
    progress: Callable[[float, float | None], None] | None = None,
) -> None:
    painter = _Painter(skeleton, camera, walk)
    with av.open(str(path.resolve()), "w", format="mp4", options={"movflags": "faststart"}) as container:
        stream, last_tick = _add_stream(container, painter.size, source.rate_hz), -1
        for time_s, image in _pictures(source, painter.size):
            painter.paint(image, time_s)
            frame = av.VideoFrame.from_ndarray(image, format="bgr24")
            frame.pts = last_tick = max(round(time_s / TICK_S), last_tick + 1)
            frame.time_base = TICK_S
            container.mux(stream.encode(frame))
            if progress:
                progress(time_s, source.duration_s)
        container.mux(stream.encode())


def _add_stream(container: Any, size: tuple[int, int], rate_hz: float) -> Any:
    rate = Fraction(rate_hz).limit_denominator(1001)
    if "libx264" in av.codecs_available:
        stream = container.add_stream("libx264", rate, {"preset": "veryfast", "crf": "23"})
    else:  # some builds of FFmpeg leave it out for its licence
        stream = container.add_stream("mpeg4", rate, {"b": "6M"})
    stream.codec_context.width, stream.codec_context.height = size
    stream.codec_context.pix_fmt = "yuv420p"
    stream.time_base = stream.codec_context.time_base = TICK_S
    return stream


def _pictures(source: Source, size: tuple[int, int]) -> Iterator[tuple[float, Image]]:
    colour_off = source.rig is not None and source.rig.colour is None
    for frame in source.frames():
        image = _depth_picture(frame) if colour_off else frame.colour.bgr() if frame.colour else None
        if image is not None:
            shrinks = image.shape[1] > size[0]
            yield (
                frame.time_s,
                cv2.resize(image, size, interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR),
            )


def _depth_picture(frame: Frame) -> Image | None:
    if frame.depth_mm is None:
        return None
    nearness = np.where(frame.depth_mm > 0, 1 - frame.depth_mm / FAR_MM, 0).clip(0, 1)
    return np.repeat((255 * nearness).astype(np.uint8)[..., None], 3, axis=2)


class _Painter:
    def __init__(self, skeleton: Skeleton, camera: Camera, walk: Walk) -> None:
        self._skeleton, self._camera, self._walk = skeleton, camera, walk
        lens = np.array([camera.lens.width, camera.lens.height])
        width, height = (2 * max(round(side * LONG_SIDE / lens.max() / 2), 1) for side in lens)  # H.264: even
        self.size, self._zoom = (width, height), np.array([width, height]) / lens
        self._contacts_s = [step.contact_s for step in walk.steps]
        # On a belt, or from a moving camera, a place on the floor does not stay put in the picture.
        self._prints_stay = skeleton.trust.grounded and not walk.treadmill
        self._soles = [self._sole(step) for step in walk.steps] if self._prints_stay else []

    def paint(self, image: Image, time_s: float) -> None:
        row, landed = self._row(time_s), bisect_right(self._contacts_s, time_s)
        self._camera = self._skeleton.camera_at(row) or self._camera
        if self._prints_stay:
            self._paint_prints(image, range(max(landed - PRINTS_SHOWN, 0), landed))
        drawing.draw_skeleton(image, self._pixels(self._skeleton.position_m[row]))
        drawing.draw_label(image, f"{time_s:.2f} s", np.array([10, 10]))
        for y, side in zip((38, 66), SIDES, strict=True):
            drawing.draw_label(image, f"{side.title():5}", np.array([10, y]), SIDE_COLOURS[side])
            if posture := self._walk.frames.posture[side][row]:
                drawing.draw_label(
                    image, posture.replace("_", "-"), np.array([68, y]), POSTURE_COLOURS[posture]
                )
        if landed:
            step = self._walk.steps[landed - 1]
            drawing.draw_label(
                image, _caption(landed, step), np.array([10, 94]), MUTED if step.excluded else INK
            )

    def _paint_prints(self, image: Image, shown: range) -> None:
        for index in shown:
            step, sole = self._walk.steps[index], self._pixels(self._soles[index])
            if step.excluded:
                drawing.draw_line(image, np.vstack([sole, sole[:1]]), SIDE_COLOURS[step.side], 1)
            else:
                drawing.draw_patch(image, sole, SIDE_COLOURS[step.side])
            drawing.draw_dot(image, (sole[0] + sole[-1]) / 2, drawing.WHITE, 2)

    def _sole(self, step: Step) -> Floats:
        """The footprint on the floor: at the measured heel, and pointing as the foot did."""
        row = self._row(step.contact_s + SETTLED_S)
        heel_m, toe_m = (self._skeleton.joint(part, step.side)[row, :2] for part in ("heel", "toe"))
        angle = math.atan2(*(toe_m - heel_m)[::-1])
        if (
            step.pass_number
            and (heading_deg := self._walk.passes[step.pass_number - 1].heading_deg) is not None
        ):
            angle = math.radians(heading_deg)
        if step.heel_x_m is not None and step.heel_y_m is not None:
            heel_m = np.array([step.heel_x_m, step.heel_y_m])
        cos, sin = math.cos(angle), math.sin(angle)
        outline_m = heel_m + SOLE_M @ np.array([[cos, sin], [-sin, cos]])
        return np.column_stack([outline_m, np.zeros(len(outline_m))])

    def _row(self, time_s: float) -> int:
        return min(int(np.searchsorted(self._skeleton.time_s, time_s - 1e-4)), len(self._skeleton) - 1)

    def _pixels(self, points_m: Floats) -> Floats:
        return np.asarray((self._camera.project(points_m) + 0.5) * self._zoom - 0.5)


def _caption(count: int, step: Step) -> str:
    parts = [f"Footfall {count}: {step.side}"]
    if step.step_length_m is not None:
        parts.append(f"{100 * step.step_length_m:.0f} cm")
    if step.step_time_s is not None:
        parts.append(f"{step.step_time_s:.2f} s")
    if step.excluded:
        parts.append(f"left out ({step.excluded})")
    return ", ".join(parts)
