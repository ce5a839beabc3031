"""Short rendered films with known truth, for end-to-end tests.

Each is rendered once, and kept in the temporary folder until the code that draws it changes. All tests
and workers share the same file, so never write to it or beside it.
"""

import hashlib
import pickle
import shutil
import sqlite3
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

import kinectgait
from kinectgait.capture.open import open_recording
from kinectgait.core.files import whole
from kinectgait.simulate import clinical, film
from kinectgait.simulate.scene import Scene
from kinectgait.simulate.walker import SimulatedWalk, WalkPlan, simulate
from kinectgait.tracking.tracker import observe

PACKAGE = Path(kinectgait.__file__).parent
SOURCES = ("simulate/*.py", "core/geometry/*.py", "capture/mkv/*.py", "capture/pictures.py")
STALE_S = 6 * 3600
TOWARD = WalkPlan(start_m=(5.2, 0.0), distance_m=3.2, speed_m_s=1.0, variation=0.03)
ACROSS = replace(TOWARD, start_m=(3.2, -1.7), heading_deg=90.0)


@dataclass(frozen=True)
class Film:
    path: Path
    truth: SimulatedWalk | clinical.SimulatedChairStand | None
    scene: Scene


@cache
def walk():
    """A Kinect recording of a walk toward the camera."""
    return _filmed("walk.mkv", simulate(TOWARD))


@cache
def video():
    """A plain video of a walk across the view, through `film.PHONE`."""
    return _filmed("video.mp4", simulate(ACROSS))


@cache
def chair_stands():
    """A Kinect recording of five chair stands, at 15 frames a second."""
    truth = clinical.chair_stands(replace(clinical.ON_THE_SPOT, rate_hz=15.0))
    return _filmed("chair-stands.mkv", truth, Scene(chair=truth.chair), rate_hz=15)


@cache
def empty_room():
    """Half a second of Kinect recording with nobody in it."""
    skeleton = simulate(TOWARD).exact.between(0, 0.5)
    nobody = replace(skeleton, position_m=skeleton.position_m * np.nan)
    return Film(_rendered("empty-room.mkv", nobody, film.PLAIN_ROOM), None, film.PLAIN_ROOM)


def _filmed(name, truth, scene=film.PLAIN_ROOM, rate_hz=30):
    return Film(_rendered(name, truth.skeleton, scene, rate_hz), truth, scene)


def stored_observations(filmed, settings):
    """What the tracker keeps of a film, ready to be fitted. It is kept until the code changes."""
    key = _digest(("tracking/**/*.py", "capture/**/*.py", "core/**/*.py"), repr(settings).encode())
    path = filmed.path.with_suffix(f".{key}.pickle")
    with _locked(path):
        if not path.exists():
            with closing(open_recording(filmed.path)) as source, whole(path) as scratch:
                scratch.write_bytes(pickle.dumps(observe(source, settings)))
    return pickle.loads(path.read_bytes())


@contextmanager
def _locked(path):
    # SQLite's lock works on every system, and is let go if its holder dies.
    with closing(sqlite3.connect(f"{path}.lock", timeout=1800, isolation_level=None)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        yield


def _rendered(name, skeleton, scene, rate_hz=30):
    with _locked(path := _folder() / name):
        if not path.exists() and path.suffix == ".mp4":
            film.write_mp4(skeleton, path, scene)
        elif not path.exists():
            film.write_mkv(skeleton, path, scene, replace(film.KINECT, rate_hz=rate_hz))
    return path


def _digest(patterns, salt):
    sources = [Path(__file__), *(path for pattern in patterns for path in sorted(PACKAGE.glob(pattern)))]
    return hashlib.sha256(b"".join([salt, *(path.read_bytes() for path in sources)])).hexdigest()[:12]


@cache
def _folder():
    folder = Path(tempfile.gettempdir()) / f"kinectgait-films-{_digest(SOURCES, bytes(Path.home()))}"
    for other in folder.parent.glob("kinectgait-films-*"):
        with suppress(OSError):
            if other != folder and time.time() - other.stat().st_mtime > STALE_S:
                shutil.rmtree(other)
    folder.mkdir(exist_ok=True)
    return folder
