"""Filming a simulated person, as a Kinect recording or as a plain video."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

import av
import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.mkv.writer import MkvWriter
from kinectgait.capture.pictures import Decoded
from kinectgait.core.arrays import Image
from kinectgait.core.files import whole
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.skeleton import Skeleton
from kinectgait.simulate.canvas import Canvas
from kinectgait.simulate.device import CALIBRATION, photograph, sense_depth
from kinectgait.simulate.mannequin import dress
from kinectgait.simulate.scene import Scene

KINECT = Setup(calibration=CALIBRATION, depth_mode="NFOV_2X2BINNED", colour_mode="720P", rate_hz=30)
PHONE = Lens.pinhole(1280, 720, 70.0)
PLAIN_ROOM = Scene()


def write_mkv(
    skeleton: Skeleton,
    path: Path,
    scene: Scene = PLAIN_ROOM,
    setup: Setup = KINECT,
    on_frame: Callable[[], None] = lambda: None,
) -> None:
    """A frame for each of the skeleton's, whose rate should be `setup`'s. It replaces a file at `path`."""
    with whole(path) as scratch, MkvWriter(scratch, setup) as writer:
        for frame in kinect_frames(skeleton, scene, setup):
            writer.write(frame)
            on_frame()


def write_mp4(skeleton: Skeleton, path: Path, scene: Scene = PLAIN_ROOM, lens: Lens = PHONE) -> None:
    """It replaces a file at `path`."""
    rate = Fraction(1 / float(skeleton.time_s[1] - skeleton.time_s[0])).limit_denominator(1001)
    with whole(path) as scratch, av.open(str(scratch), "w") as container:
        stream = container.add_stream("libx264", rate, {"crf": "22", "preset": "ultrafast"})
        stream.codec_context.width, stream.codec_context.height = lens.width, lens.height
        for picture in pictures(skeleton, scene, lens):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "bgr24")))
        container.mux(stream.encode())


def pictures(skeleton: Skeleton, scene: Scene = PLAIN_ROOM, lens: Lens = PHONE) -> Iterator[Image]:
    rng = np.random.default_rng(scene.seed)
    return (photograph(canvas, rng) for canvas in _canvases(skeleton, scene, scene.camera(lens)))


def kinect_frames(skeleton: Skeleton, scene: Scene = PLAIN_ROOM, setup: Setup = KINECT) -> Iterator[Frame]:
    rig, rng = setup.rig(), np.random.default_rng(scene.seed)
    camera = Camera(rig.depth, scene.camera(rig.depth).to_floor.after(rig.depth_to_colour))
    colours = pictures(skeleton, scene, rig.colour) if rig.colour else None
    for time_s, canvas in zip(skeleton.time_s, _canvases(skeleton, scene, camera), strict=True):
        depth_mm, infrared = sense_depth(canvas, rng)
        colour = Decoded(next(colours)) if colours else None
        up = camera.to_floor.rotation[2] if setup.imu else None
        yield Frame(float(time_s), colour, depth_mm, infrared if setup.infrared else None, up)


def _canvases(skeleton: Skeleton, scene: Scene, camera: Camera) -> Iterator[Canvas]:
    """Where a joint is unknown, the room is empty."""
    backdrop = scene.backdrop(camera)
    for joints_m in skeleton.position_m:
        canvas = backdrop.copy()
        if np.isfinite(joints_m).all():
            canvas.draw_capsules(dress(joints_m, scene.outfit))
        yield canvas
