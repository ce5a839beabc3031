"""Filming a simulated person with a LiDAR phone that someone carries along, in the two apps' formats."""

import json
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import av
import cv2
import lzfse
import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from kinectgait.core.arrays import DepthImage, Floats, Image
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.core.skeleton import Skeleton
from kinectgait.simulate.canvas import Canvas
from kinectgait.simulate.device import photograph
from kinectgait.simulate.mannequin import dress
from kinectgait.simulate.scene import Scene

COLOUR = Lens.pinhole(384, 512, 53.0)  # held upright; a real phone has more pixels in the same view
DEPTH = COLOUR.resized(192, 256)
CORRIDOR = Scene(camera_height_m=1.15, pitch_deg=8.0, room_m=(14.0, 6.5))
FOLLOW_S = 0.5  # whoever carries the phone follows the walker's pace, but not each step
CARRIER_STEP_HZ, BOB_M, WOBBLE_DEG = 1.7, 0.015, 1.0
NOISE_M, NOISE_M_PER_M = 0.003, 0.002
EDGE_M, REACH_M = 0.3, 5.0  # confidence is low across such a jump in depth, and beyond the reach
# The phone's world has y up, and an origin and a heading that mean nothing.
FLOOR_TO_WORLD = Rigid(
    Rotation.from_euler("xy", [-90, 37], degrees=True).as_matrix(), np.array([0.4, -1.2, 0.7])
)


class Take(NamedTuple):
    """One upright frame."""

    time_s: float
    bgr: Image
    depth_mm: DepthImage
    confidence: Image
    to_world: Rigid


def carried(
    skeleton: Skeleton, scene: Scene = CORRIDOR, heading_deg: float = 0.0, distance_m: float = 2.4
) -> Iterator[Take]:
    """The phone looks toward `heading_deg` at the walker: for a walk along x, 0 is from behind."""
    rng = np.random.default_rng(scene.seed)
    for time_s, joints_m, to_floor in zip(
        skeleton.time_s, skeleton.position_m, _path(skeleton, scene, heading_deg, distance_m), strict=True
    ):
        canvas = _backdrop(scene, to_floor)
        canvas.draw_capsules(dress(joints_m, scene.outfit))
        yield Take(
            float(time_s),
            photograph(canvas, rng),
            *_lidar(canvas.depth_m, rng),
            FLOOR_TO_WORLD.after(to_floor),
        )


def _backdrop(scene: Scene, to_floor: Rigid) -> Canvas:
    """The room must be drawn anew for every frame, so it is drawn at half size."""
    small, canvas = scene.backdrop(Camera(DEPTH, to_floor)), Canvas(Camera(COLOUR, to_floor))
    canvas.depth_m, canvas.bgr = (cv2.resize(image, COLOUR.size) for image in (small.depth_m, small.bgr))
    return canvas


def _path(skeleton: Skeleton, scene: Scene, heading_deg: float, distance_m: float) -> Iterator[Rigid]:
    hips_m = (skeleton.joint("hip", "left") + skeleton.joint("hip", "right")) / 2 * [1, 1, 0]
    followed_m = gaussian_filter1d(hips_m, FOLLOW_S / np.median(np.diff(skeleton.time_s)), 0, mode="nearest")
    facing = Rotation.from_euler("z", heading_deg, degrees=True).as_matrix()
    held = scene.camera(COLOUR).to_floor
    for time_s, place_m in zip(skeleton.time_s, followed_m, strict=True):
        sway = np.sin(2 * np.pi * CARRIER_STEP_HZ * time_s * np.array([0.4, 0.5, 1.0]) + [0, 1, 2])
        wobble = Rotation.from_rotvec(WOBBLE_DEG * sway, degrees=True).as_matrix()
        position_m = place_m + held.translation_m - distance_m * facing[:, 0] + BOB_M * sway
        yield Rigid(facing @ wobble @ held.rotation, position_m)


def _lidar(true_m: Floats, rng: np.random.Generator) -> tuple[DepthImage, Image]:
    """Depth is smeared across edges, where the phone says that it is unsure."""
    blocks_m = np.nan_to_num(true_m, posinf=2 * REACH_M).reshape(DEPTH.height, 2, DEPTH.width, 2)
    depth_m, spread_m = blocks_m.mean((1, 3)), np.ptp(blocks_m, axis=(1, 3))
    confidence = np.select([(spread_m > EDGE_M) | (depth_m > REACH_M), spread_m > EDGE_M / 3], [0, 1], 2)
    noisy_m = depth_m + (NOISE_M + NOISE_M_PER_M * depth_m) * rng.standard_normal(depth_m.shape)
    return np.rint(1000 * noisy_m).astype(np.uint16), confidence.astype(np.uint8)


def write_stray_scanner(takes: Iterable[Take], folder: Path) -> None:
    """As the app does for an upright phone: everything lies on its side, with the top at the left."""
    on_its_side = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]])
    for name in ("depth", "confidence"):
        (folder / name).mkdir(parents=True)
    rows = ["timestamp, frame, x, y, z, qx, qy, qz, qw"]
    with av.open(str(folder / "rgb.mp4"), "w") as container:
        stream = container.add_stream("libx264", 60, {"crf": "20", "preset": "ultrafast"})
        stream.codec_context.width, stream.codec_context.height = COLOUR.height, COLOUR.width
        for number, take in enumerate(takes):
            picture = av.VideoFrame.from_ndarray(np.rot90(take.bgr).copy(), "bgr24")
            picture.pts = number - 1
            container.mux(stream.encode(picture))
            for name, image in (("depth", take.depth_mm), ("confidence", take.confidence)):
                (folder / name / f"{number:06d}.png").write_bytes(cv2.imencode(".png", np.rot90(image))[1])
            pose = _numbers(replace(take.to_world, rotation=take.to_world.rotation @ on_its_side))
            rows.append(", ".join(map(str, [5000 + take.time_s, f"{number:06d}", *pose[4:], *pose[:4]])))
        container.mux(stream.encode())
    (folder / "odometry.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    matrix = f"{COLOUR.fy}, 0.0, {COLOUR.cy}\n0.0, {COLOUR.fx}, {COLOUR.width - 1 - COLOUR.cx}\n0.0, 0.0, 1.0"
    (folder / "camera_matrix.csv").write_text(matrix, encoding="utf-8")


def write_record3d(takes: Iterable[Take], path: Path) -> None:
    poses, stamps_s = [], []
    with zipfile.ZipFile(path, "x") as archive:
        for number, take in enumerate(takes):
            archive.writestr(f"rgbd/{number}.jpg", cv2.imencode(".jpg", take.bgr)[1].tobytes())
            archive.writestr(
                f"rgbd/{number}.depth", lzfse.compress((take.depth_mm / 1000).astype("<f4").tobytes())
            )
            archive.writestr(f"rgbd/{number}.conf", lzfse.compress(take.confidence.tobytes()))
            poses.append(_numbers(replace(take.to_world, rotation=take.to_world.rotation * [1, -1, -1])))
            stamps_s.append(take.time_s)
        metadata = {
            **{"w": COLOUR.width, "h": COLOUR.height, "dw": DEPTH.width, "dh": DEPTH.height},
            "K": [COLOUR.fx, 0, 0, 0, COLOUR.fy, 0, COLOUR.cx, COLOUR.cy, 1],
            "fps": round(1 / np.median(np.diff(stamps_s))),
            "poses": poses,
            "frameTimestamps": stamps_s,
        }
        archive.writestr("metadata", json.dumps(metadata))


def _numbers(pose: Rigid) -> list[float]:
    """qx, qy, qz, qw, x, y, z."""
    return [*Rotation.from_matrix(pose.rotation).as_quat().tolist(), *pose.translation_m.tolist()]
