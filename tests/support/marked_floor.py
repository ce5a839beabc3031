"""Pictures of an empty room with marks on its floor."""

from dataclasses import replace

import cv2
import numpy as np

from kinectgait.calibration.aruco import pattern
from kinectgait.calibration.sheet import MARKER_MM, layout
from kinectgait.simulate import film
from kinectgait.simulate.device import photograph
from kinectgait.simulate.scene import Decal

START_M = 2.0  # of the tape, from the camera
LAYOUT = layout(3.0, 1.0)


def place_m(mark):
    return np.array([START_M + mark.along_m, mark.across_m, 0.0])


def sheets():
    def page(mark):
        marker = cv2.resize(pattern(mark.marker_id), MARKER_MM, interpolation=cv2.INTER_NEAREST)
        return np.pad(marker, ((34, 34), (20, 20)), constant_values=245)

    return tuple(Decal(page(mark), tuple(place_m(mark)[:2]), (0.296, 0.21)) for mark in LAYOUT)


def picture(scene, lens=film.PHONE):
    return photograph(scene.backdrop(scene.camera(lens)), np.random.default_rng(scene.seed))


def pointed_out(camera, marks=LAYOUT):
    """The marks with their true pixels, to the nearest whole one."""
    return [replace(mark, pixel=tuple(camera.project(place_m(mark)).round().tolist())) for mark in marks]
