"""The room, what stands in it, and where the camera is."""

import math
from dataclasses import dataclass, field

import numpy as np

from kinectgait.core.arrays import Floats, Image
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import camera_to_floor
from kinectgait.simulate import body
from kinectgait.simulate.canvas import CUBE, Box, Canvas
from kinectgait.simulate.clinical import Chair
from kinectgait.simulate.mannequin import Outfit, dress
from kinectgait.simulate.walker import WalkPlan, simulate

FLOOR, WALL, SKIRTING, DOOR, WOOD = (
    (158, 172, 180),
    (214, 226, 230),
    (110, 116, 122),
    (150, 140, 96),
    (70, 110, 150),
)
CEILING_M, TILE_M, DOOR_EVERY_M = 2.7, 0.6, 3.1
SAMPLES_PER_SIDE = 4  # of a pixel, for the fine pattern of a distant marker
BYSTANDER = Outfit(shirt=(120, 160, 70), trousers=(70, 70, 75), hair=(150, 155, 160))


@dataclass(frozen=True, eq=False)
class Decal:
    """A grey picture that lies on the floor, its top toward `heading_deg`."""

    picture: Image
    centre_m: tuple[float, float]
    size_m: tuple[float, float]  # top to bottom, and side to side
    heading_deg: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Scene:
    """The colour camera stands over the floor frame's origin, and looks along x."""

    camera_height_m: float = 1.0
    pitch_deg: float = 5.0  # downward
    roll_deg: float = 0.0
    room_m: tuple[float, float] = (8.0, 6.0)  # from the camera to the far wall, and from side to side
    outfit: Outfit = field(default_factory=Outfit)
    chair: Chair | None = None
    bystander_m: tuple[float, float] | None = None
    decals: tuple[Decal, ...] = ()
    seed: int = 0  # of the sensors' noise

    def camera(self, lens: Lens) -> Camera:
        pitch, roll = math.radians(self.pitch_deg), math.radians(self.roll_deg)
        up = np.array([math.sin(roll) * math.cos(pitch), -math.cos(roll) * math.cos(pitch), -math.sin(pitch)])
        return Camera(lens, camera_to_floor(up, self.camera_height_m))

    def backdrop(self, camera: Camera) -> Canvas:
        """All that stands still."""
        canvas, (length_m, width_m) = Canvas(camera), self.room_m
        corners_m = np.array(
            [[-1.0, -width_m / 2, 0.0], [length_m, width_m / 2, max(CEILING_M, self.camera_height_m + 0.2)]]
        )
        canvas.draw_box(Box(corners_m[0], corners_m[1], _room_colours, np.eye(3)))
        for decal in self.decals:
            _lay(decal, canvas)
        for box in _chair_boxes(self.chair) if self.chair else ():
            canvas.draw_box(box)
        if self.bystander_m:
            standing = simulate(WalkPlan(height_m=1.65, start_m=self.bystander_m, stand_s=1.0)).exact
            canvas.draw_capsules(dress(standing.position_m[0], BYSTANDER))
        return canvas


def tape_strip(centre_m: tuple[float, float], length_m: float = 0.9, heading_deg: float = 0.0) -> Decal:
    """Dark tape across a walkway that runs toward `heading_deg`."""
    return Decal(np.full((1, 1), 40, np.uint8), centre_m, (0.04, length_m), heading_deg)


def _room_colours(points_m: Floats) -> Floats:
    x, y, z = points_m.T
    tile = np.sin(12.9 * np.floor(x / TILE_M) + 7.7 * np.floor(y / TILE_M + 0.5))
    kind = np.select([z < 1e-3, ((x + y) % DOOR_EVERY_M < 0.9) & (z < 2.05), z < 0.1], [0, 1, 2], 3)
    shade = np.where(kind == 0, 1 + 0.05 * tile, 1)
    return np.asarray(np.array([FLOOR, DOOR, SKIRTING, WALL])[kind] * shade[:, None])


def _axes(heading_deg: float) -> Floats:
    return np.stack(
        [body.forward(math.radians(heading_deg)), body.leftward(math.radians(heading_deg)), body.UP]
    )


def _lay(decal: Decal, canvas: Canvas) -> None:
    axes, centre_m, size_m = (
        _axes(decal.heading_deg)[:2],
        np.array([*decal.centre_m, 0]),
        np.array(decal.size_m),
    )
    window = canvas.window(centre_m + (CUBE[:, :2] - 0.5) * size_m @ axes)
    rows, columns = (np.arange(size)[span] for size, span in zip(canvas.depth_m.shape, window, strict=True))
    within = (np.arange(SAMPLES_PER_SIDE) + 0.5) / SAMPLES_PER_SIDE - 0.5
    pixels = np.stack(np.meshgrid(columns, rows), -1)[:, :, None] + np.stack(
        np.meshgrid(within, within), -1
    ).reshape(-1, 2)
    shares = np.nan_to_num(0.5 - (canvas.camera.on_floor(pixels) - centre_m) @ axes.T / size_m, nan=-1)
    covered = ((shares >= 0) & (shares < 1)).all(-1)
    cells = (np.where(covered[..., None], shares, 0) * decal.picture.shape).astype(int)
    grey = 0.9 * decal.picture[cells[..., 0], cells[..., 1]] + 12
    canvas.bgr[window] = np.where(covered[..., None], grey[..., None], canvas.bgr[window][:, :, None]).mean(2)


def _chair_boxes(chair: Chair) -> list[Box]:
    axes, seat_m = _axes(chair.heading_deg), chair.seat_m[2]
    corners_m = [
        ((-0.2, -0.22, -0.04), (0.2, 0.22, 0.0)),
        ((-0.2, -0.22, 0.0), (-0.17, 0.22, 0.42)),
        *(((x, y, -seat_m), (x + 0.03, y + 0.03, 0.0)) for x in (-0.2, 0.17) for y in (-0.22, 0.19)),
    ]
    return [Box(axes @ chair.seat_m + low, axes @ chair.seat_m + high, WOOD, axes) for low, high in corners_m]
