"""RealSense recordings and cameras with no hardware: the maker's own software device and recorder."""

import gc
import time

import numpy as np
import pytest

from kinectgait.capture.realsense import sdk
from kinectgait.core.errors import InputError

try:
    rs = sdk.load_sdk()
except InputError as error:
    pytest.skip(str(error), allow_module_level=True)


class SoftwareCamera:
    """Shows frames through `rig`. `modes` are further (width, height, rate) that it offers for depth."""

    def __init__(self, rig, rate_hz=30, unit_m=0.001, colour_format="rgb8", baseline_mm=95.0, modes=()):
        self.device, self._unit_m, self._count = rs.software_device(), unit_m, 0
        self.device.register_info(rs.camera_info.name, "RealSense D455")
        self.stereo, self.rgb, self.motion = self.sensors = [
            self.device.add_sensor(name) for name in ("Stereo Module", "RGB Camera", "Motion Module")
        ]
        self.stereo.add_read_only_option(rs.option.depth_units, unit_m)
        self.stereo.add_read_only_option(rs.option.stereo_baseline, baseline_mm)
        for width, height, other_hz in modes:
            self._add_video(self.stereo, "depth", "z16", rig.depth.resized(width, height), other_hz)
        depth = self._add_video(self.stereo, "depth", "z16", rig.depth, rate_hz)
        colour = self._add_video(self.rgb, "color", colour_format, rig.colour, rate_hz)
        stream = rs.motion_stream()
        stream.type, stream.uid, stream.fps, stream.fmt = rs.stream.accel, 2, 100, rs.format.motion_xyz32f
        self.profiles = [depth, colour, self.motion.add_motion_stream(stream, True)]
        placed = rs.extrinsics()
        placed.rotation = rig.depth_to_colour.rotation.T.ravel().tolist()
        placed.translation = rig.depth_to_colour.translation_m.tolist()
        depth.register_extrinsics_to(colour, placed)
        depth.register_extrinsics_to(self.profiles[2], placed)

    def show(self, stamp_s, depth=None, colour=None, up=None, domain="hardware_clock"):
        self._count += 1
        if up is not None:
            frame, vector = self._stamped(rs.software_motion_frame(), stamp_s, domain), rs.vector()
            vector.x, vector.y, vector.z = 9.81 * up
            frame.profile, frame.data = self.profiles[2].as_motion_stream_profile(), vector
            self.motion.on_motion_frame(frame)
        for sensor, profile, image in zip(self.sensors, self.profiles, (depth, colour), strict=False):
            if image is not None:
                frame = self._stamped(rs.software_video_frame(), stamp_s, domain)
                image = np.ascontiguousarray(image)
                frame.profile, frame.depth_units = profile.as_video_stream_profile(), self._unit_m
                frame.stride, frame.bpp = image.strides[:2]
                frame.pixels = image
                sensor.on_video_frame(frame)

    def record(self, path, shown):
        """`shown` holds the arguments of `show`."""
        recorder = rs.recorder(str(path), self.device)
        for sensor, profile in zip(self.sensors, self.profiles, strict=True):
            sensor.open(profile)
            sensor.start(lambda _: None)
        for arguments in shown:
            self.show(*arguments)
            time.sleep(0.002)  # the recorder writes in a thread, in the order of arrival
        for sensor in self.sensors:
            sensor.stop()
            sensor.close()
        del recorder
        self.device = self.sensors = self.stereo = self.rgb = self.motion = sensor = None
        gc.collect()
        return path

    def _stamped(self, frame, stamp_s, domain):
        frame.timestamp, frame.frame_number = 1000 * stamp_s, self._count
        frame.domain = getattr(rs.timestamp_domain, domain)
        return frame

    @staticmethod
    def _add_video(sensor, kind, pixel_format, lens, rate_hz):
        stream = rs.video_stream()
        stream.type, stream.uid, stream.fps = getattr(rs.stream, kind), int(kind == "color"), rate_hz
        stream.fmt, stream.bpp = getattr(rs.format, pixel_format), 3 if pixel_format.endswith("8") else 2
        stream.width, stream.height, stream.intrinsics = lens.width, lens.height, intrinsics(lens)
        return sensor.add_video_stream(stream, True)


def intrinsics(lens):
    stated = rs.intrinsics()
    stated.width, stated.height, stated.fx, stated.fy = lens.width, lens.height, lens.fx, lens.fy
    stated.ppx, stated.ppy, stated.model = lens.cx, lens.cy, rs.distortion.inverse_brown_conrady
    stated.coeffs = [*lens.radial[:2], *lens.tangential, lens.radial[2]]
    return stated
