"""Kinect recordings built block by block, in shapes that our own writer never makes."""

import json
import struct
from dataclasses import dataclass

import cv2
import numpy as np

from kinectgait.capture.mkv.ebml import UNKNOWN_SIZE, Id, element, opening
from kinectgait.capture.mkv.header import FILE_START

DEPTH_SIZE, COLOUR_SIZE = (320, 288), (1280, 720)
LEVEL_ACCELERATION, LEVEL_UP = (0.0, 0.0, -9.81), (0.0, -1.0, 0.0)


def _calibration():
    """An ideal device, whose accelerometer has x backward, y left and z down."""

    def placed(rotation=(1, 0, 0, 0, 1, 0, 0, 0, 1), translation=(0, 0, 0)):
        return {"Rt": {"Rotation": rotation, "Translation": translation}}

    def camera(location, width, height, fy):
        intrinsics = {
            "ModelParameterCount": 14,
            "ModelParameters": [0.5, 0.5, 0.48, fy, *[0] * 10],
            "ModelType": "CALIBRATION_LensDistortionModelBrownConrady",
        }
        return {
            "Location": f"CALIBRATION_CameraLocation{location}",
            "Purpose": f"CALIBRATION_CameraPurpose{'Depth' if location == 'D0' else 'PhotoVideo'}",
            "Intrinsics": intrinsics,
            "MetricRadius": 0,
            "SensorWidth": width,
            "SensorHeight": height,
        }

    def inertial(kind):
        return placed((0, 0, -1, -1, 0, 0, 0, 1, 0)) | {
            "SensorType": f"CALIBRATION_InertialSensorType_{kind}",
            "BiasTemperatureModel": [0] * 12,
            "BiasUncertainty": [0] * 3,
            "MixingMatrixTemperatureModel": [0] * 36,
            "ModelTypeMask": 0,
            "Noise": [0] * 6,
            "SecondOrderScaling": [0] * 9,
            "TemperatureC": 0,
        }

    root = {
        "Cameras": [
            camera("D0", 1024, 1024, 0.48) | placed(),
            camera("PV0", 4096, 3072, 0.64) | placed(translation=(-0.032, 0, 0)),
        ],
        "InertialSensors": [inertial("Gyro"), inertial("Accelerometer")],
    }
    return json.dumps({"CalibrationInformation": root}).encode()


CALIBRATION = _calibration()


def picture(size=COLOUR_SIZE):
    """Orange on the left and blue on the right, so that a mirror or swapped channels show."""
    bgr = np.full((size[1], size[0], 3), (40, 120, 220), np.uint8)
    bgr[:, size[0] // 2 :] = (200, 90, 30)
    return bgr


def jpeg(size=COLOUR_SIZE):
    return cv2.imencode(".jpg", picture(size))[1].tobytes()


def depth(number, size=DEPTH_SIZE):
    """Every pixel tells the frame's number."""
    return np.full(size[::-1], 1000 + number, np.uint16)


@dataclass
class Track:
    title: str
    fourcc: str | None  # None for the IMU
    size: tuple
    blocks: list  # of (microseconds, bytes)


def stamps(count):
    return [round(number * 1e6 / 30) for number in range(count)]


def colour_track(stamps_us, fourcc="MJPG", data=None, size=COLOUR_SIZE):
    data = data or jpeg(size)
    return Track("COLOR", fourcc, size, [(stamp, data) for stamp in stamps_us])


def depth_track(stamps_us, title="DEPTH", fourcc="b16g", size=DEPTH_SIZE):
    order = "<u2" if fourcc == "YUY2" else ">u2"
    blocks = [(stamp, depth(n, size).astype(order).tobytes()) for n, stamp in enumerate(stamps_us)]
    return Track(title, fourcc, size, blocks)


def imu_track(stamps_us):
    blocks = [
        (us, struct.pack("<Q3fQ3f", us * 1000, *LEVEL_ACCELERATION, us * 1000, 0, 0, 0)) for us in stamps_us
    ]
    return Track("IMU", None, (), blocks)


def write_mkv(path, *tracks, attachment=CALIBRATION, tags=(), crashed=False, order=lambda n, us: us):
    """`crashed` leaves the header as Microsoft's recorder does before its first flush."""
    blocks = [
        (order(n, us), us, number, data)
        for number, track in enumerate(tracks, 1)
        for n, (us, data) in enumerate(track.blocks)
    ]
    duration_us = float(max((block[1] for block in blocks), default=1))
    timing = element(Id.TIMESTAMP_SCALE, 1000) + element(Id.DURATION, duration_us)
    parts = [
        element(Id.INFO, element(Id.MUXING_APP, "test"), b"" if crashed else timing),
        element(Id.TRACKS, *(_entry(number, track) for number, track in enumerate(tracks, 1))),
        _attachments(attachment) if attachment else b"",
        *(_tags(name, value) for name, value in tags),
        *(_cluster(*block[1:]) for block in sorted(blocks, key=lambda block: block[0])),
    ]
    body = b"".join(parts)
    path.write_bytes(FILE_START + opening(Id.SEGMENT, UNKNOWN_SIZE if crashed else len(body)) + body)
    return path


def _entry(number, track):
    head = element(Id.TRACK_NUMBER, number) + element(Id.TRACK_UID, number) + element(Id.NAME, track.title)
    if track.fourcc is None:
        return element(Id.TRACK_ENTRY, head, element(Id.TRACK_TYPE, 17), element(Id.CODEC_ID, "S_K4A/IMU"))
    return element(
        Id.TRACK_ENTRY,
        head,
        element(Id.TRACK_TYPE, 1),
        element(Id.CODEC_ID, "V_MS/VFW/FOURCC"),
        element(Id.CODEC_PRIVATE, struct.pack("<IiiHH4s20x", 40, *track.size, 1, 16, track.fourcc.encode())),
        element(Id.DEFAULT_DURATION, 33_333_333),
        element(Id.VIDEO, element(Id.PIXEL_WIDTH, track.size[0]), element(Id.PIXEL_HEIGHT, track.size[1])),
    )


def _attachments(data):
    names = element(Id.FILE_NAME, "calibration.json") + element(
        Id.FILE_MEDIA_TYPE, "application/octet-stream"
    )
    return element(
        Id.ATTACHMENTS, element(Id.ATTACHED_FILE, names, element(Id.FILE_UID, 1), element(Id.FILE_DATA, data))
    )


def _tags(name, value):
    pair = element(Id.SIMPLE_TAG, element(Id.TAG_NAME, name), element(Id.TAG_STRING, value))
    return element(Id.TAGS, element(Id.TAG, element(Id.TARGETS), pair))


def _cluster(stamp_us, number, data):
    block = element(Id.SIMPLE_BLOCK, bytes([0x80 | number, 0, 0, 0x80]), data)
    return element(Id.CLUSTER, element(Id.TIMESTAMP, stamp_us), block)
