import json
import signal

import numpy as np
import pytest

from kinectgait.analysis.options import NO_OPTIONS
from kinectgait.capture.frames import Frame
from kinectgait.capture.kinect import camera
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.cli.analyze import print_analysis
from kinectgait.live import run, station
from tests.support.kinect_files import depth
from tests.support.stand_ins import InlineWorker, KnowingTracker, Sdk, capture_of, keep_in_step


class Day:
    """A live session on a stand-in camera, whose tracker knows the joints."""

    def __init__(self, out, monkeypatch):
        self.out, self._monkeypatch = out, monkeypatch
        keep_in_step(monkeypatch)
        monkeypatch.setattr(run, "Worker", lambda background: InlineWorker())
        monkeypatch.setattr(camera, "MAX_SILENCE_S", 600)

    def stage(self, *parts):
        """Each part is joints, frame by frame, or an event for the camera. Ctrl-C follows the last."""
        script, joints, image = [], [], depth(0)
        for part in parts:
            if isinstance(part, np.ndarray):
                script += [capture_of(Frame((len(joints) + i) / 30, None, image)) for i in range(len(part))]
                joints += list(part)
            else:
                script.append(part)
        Sdk(self._monkeypatch, [*script, lambda: signal.raise_signal(signal.SIGINT)])
        self._monkeypatch.setattr(station, "Tracker", lambda *_: KnowingTracker(joints))

    def play(self, *parts, options=NO_OPTIONS, record=False):
        self.stage(*parts)
        run.run_live(
            CameraChoice(colour=False), self.out, options, print_analysis, window=False, record=record
        )

    @property
    def results(self):
        return [json.loads(path.read_text()) for path in sorted(self.out.glob("pass-*/result.json"))]

    @property
    def log(self):
        return json.loads((self.out / "live.json").read_text())


@pytest.fixture
def day(tmp_path, monkeypatch):
    return Day(tmp_path / "día 1", monkeypatch)
