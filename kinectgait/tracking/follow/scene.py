"""The interface between the tracking loop and a camera: all that differs between depth and plain video."""

from dataclasses import dataclass
from typing import Protocol

from kinectgait.capture.frames import Frame
from kinectgait.core.geometry.camera import Camera
from kinectgait.tracking.follow.pose_worker import Picture
from kinectgait.tracking.follow.target import Target
from kinectgait.tracking.observation import Observation
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import Crop

MAX_PEOPLE = 6


@dataclass(frozen=True)
class Search:
    """A part of the picture in which someone new may be."""

    region: Crop
    blob: Crop | None = None


class Scene(Protocol):
    pose_every_s: tuple[float, float]  # for a brisk walker, and for a slow one
    uses_flow: bool
    camera: Camera | None  # of the pictures, in the latest frame
    moves_s: list[float]  # when the walker's jump showed a camera bump that the room did not

    def advance(self, frame: Frame, people: list[Target]) -> list[Search]:
        """Give each of `people` an observation of this frame if there is one, and add or drop people."""

    def picture(self, observation: Observation) -> Picture | None:
        """The latest frame's picture, for the network."""

    def locate(self, person: Target, observation: Observation, pose: Pose) -> bool:
        """Update the target's position from a pose. False if the pose cannot be theirs."""
