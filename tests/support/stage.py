"""A camera in a staged room: several people, things that move, and a camera that may be knocked.

Colour is drawn only for the frames that the tracker looks at, which keeps these scenes cheap.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace

import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.pictures import Decoded
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.core.skeleton import Skeleton
from kinectgait.simulate import film
from kinectgait.simulate.canvas import Box
from kinectgait.simulate.device import photograph, sense_depth
from kinectgait.simulate.mannequin import Outfit, dress
from kinectgait.simulate.scene import Scene

STEADY = Rigid(np.eye(3), np.zeros(3))


@dataclass
class Stage:
    people: Sequence[Skeleton]  # on the same clock; the first sets the length
    scene: Scene = film.PLAIN_ROOM
    outfits: Sequence[Outfit] = field(default_factory=lambda: [Outfit()])
    props: Callable[[int], Sequence[Box]] = lambda frame: ()
    knock: Callable[[float], Rigid] = lambda time_s: STEADY  # the camera's move, in the floor frame
    setup: Setup = film.KINECT
    sensor: Callable = lambda depth_mm, canvas, rng: depth_mm  # another make's faults

    notices = ()
    duration_s = None

    def __post_init__(self):
        self.rig, self.rate_hz = self.setup.rig(), self.setup.rate_hz

    def frames(self):
        rig, rng, last = self.rig, np.random.default_rng(self.scene.seed), None
        for i, time_s in enumerate(self.people[0].time_s):
            if (knock := self.knock(time_s)) is not last:
                last, placed = knock, knock.after(self.scene.camera(rig.depth).to_floor)
                deep = self.scene.backdrop(Camera(rig.depth, placed.after(rig.depth_to_colour)))
                coloured = rig.colour and self.scene.backdrop(Camera(rig.colour, placed))
            depth_mm, infrared = sense_depth(canvas := self._drawn(deep, i), rng)
            depth_mm = self.sensor(depth_mm, canvas, rng)
            colour = SimpleNamespace(bgr=partial(self._photograph, coloured, i)) if coloured else None
            up = deep.camera.to_floor.rotation[2] if self.setup.imu else None
            yield Frame(float(time_s), colour, depth_mm, infrared if self.setup.infrared else None, up)

    def close(self):
        pass

    def _photograph(self, backdrop, frame):
        return photograph(self._drawn(backdrop, frame), np.random.default_rng(frame))

    def _drawn(self, backdrop, frame):
        canvas = backdrop.copy()
        for box in self.props(frame):
            canvas.draw_box(box)
        for person, outfit in zip(self.people, self.outfits, strict=False):
            if frame < len(person) and np.isfinite(person.position_m[frame]).all():
                canvas.draw_capsules(dress(person.position_m[frame], outfit))
        return canvas


@dataclass
class VideoStage(Stage):
    """The same through a phone's lens, with no depth."""

    lens: Lens = film.PHONE

    def __post_init__(self):
        self.rig, self.rate_hz = None, 1 / (self.people[0].time_s[1] - self.people[0].time_s[0])

    def frames(self):
        backdrop = self.scene.backdrop(self.scene.camera(self.lens))
        for i, time_s in enumerate(self.people[0].time_s):
            yield Frame(float(time_s), Decoded(self._photograph(backdrop, i)))


def box(low_m, high_m, colour=(90, 90, 95)):
    return Box(np.array(low_m, float), np.array(high_m, float), colour, np.eye(3))
