"""What the operator is told."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from rich.console import Console

from kinectgait.capture.frames import Frame
from kinectgait.capture.pictures import Decoded
from kinectgait.capture.stream.feed import Unplugged
from kinectgait.gait.analyse import analyse_walk
from kinectgait.live import painting
from kinectgait.live.board import Board, camera_alerts, floor_text
from kinectgait.live.dashboard import panel
from kinectgait.live.preview import Preview
from kinectgait.live.station import Tally, View
from kinectgait.report.colours import SIDE_COLOURS, bgr
from kinectgait.simulate.film import KINECT
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.kinect_files import depth, picture
from tests.support.stand_ins import KnowingTracker

TRUTH = simulate(WalkPlan(start_m=(6.5, 0.0), distance_m=4.0, speed_m_s=0.9))
TRACKER = KnowingTracker(TRUTH.exact.position_m)
GLIMPSES = [TRACKER.push(Frame(time_s, None)) for time_s in TRUTH.exact.time_s][::2]
VIEW = View(
    frame=Frame(0.0, Decoded(picture())),
    has_colour=True,
    pose=GLIMPSES[40],
    trail=(),
    floor_found=True,
    walkway_m=3.5,
    feet_cut_off=False,
)
BOARD = Board(
    phase="ready",
    floor="Floor found",
    frames="",
    alerts=(),
    view=VIEW,
    preview=Preview(),
    walk=analyse_walk(TRUTH.exact),
    no_result=None,
)


def station(frames_s=(), unplugged=None, **view):
    tally = Tally(30)
    for time_s in frames_s:
        tally.count(time_s, 0.01)
    feed = SimpleNamespace(rig=KINECT.rig(), unplugged=unplugged)
    return SimpleNamespace(view=replace(VIEW, **view), feed=feed, tally=tally, site=None)


@pytest.mark.parametrize(
    ("state", "words"),
    [
        (station(np.arange(200) / 30), []),
        (station(np.arange(100) / 20), ["Frames are being lost"]),
        (station(feet_cut_off=True), ["Feet are cut off"]),
        (station(floor_found=False), ["The floor is not in view"]),
        (station(walkway_m=1.2), ["Little walkway"]),
        (station(unplugged=Unplugged("Unplugged.")), ["Unplugged. Reconnecting."]),
    ],
)
def test_each_fault_has_its_alert_and_no_other(state, words):
    assert [alert[: len(word)] for alert, word in zip(camera_alerts(state), words, strict=True)] == words


def test_the_floor_and_the_walkway_are_stated():
    assert floor_text(station()) == "Floor found, 3.5 m of walkway in view, trusted to 5.5 m"
    assert floor_text(station(floor_found=False)) == "Floor not found"


def test_latency_is_the_95th_percentile():
    tally = Tally(30)
    for number in range(200):
        tally.count(number / 30, (number + 0.5) / 1000)
    assert tally.latencies.p95_ms == 190


def test_footprints_appear_once_each_soon_after_they_land():
    preview, postures = Preview(), set()
    for stop in range(2, len(GLIMPSES), 3):
        preview = preview.after(GLIMPSES[max(stop - 60, 0) : stop])
        postures.add(preview.postures[0])
        due = [true for true in TRUTH.steps[1:] if true.contact_s < GLIMPSES[stop - 1].time_s - 0.5]
        for true in due:
            (shown,) = (one for one in preview.footprints if abs(one.contact_s - true.contact_s) < 0.2)
            assert (shown.side, shown.heel_m[0]) == (true.side, pytest.approx(true.heel_x_m, abs=0.05))
    assert len(due) >= 4
    assert len(postures - {None}) >= 3


def text_of(board):
    console = Console(width=100, record=True)
    console.print(panel(board))
    return console.export_text()


def test_an_earlier_persons_numbers_are_never_shown_as_this_ones():
    assert "Last walk" in text_of(BOARD)
    assert "0.90 m/s" in text_of(BOARD)
    for later in (replace(BOARD, phase="walking"), replace(BOARD, no_result="No walk was found [here].")):
        assert "An earlier walk" in text_of(later)
        assert painting.paint(later)[painting.NUMBERS].max() < 255
    assert "[here]" in text_of(later)


def test_the_window_has_large_numbers_footprints_and_the_skeleton():
    canvas = painting.paint(BOARD)
    lit_rows = (canvas[painting.NUMBERS] == 255).all(2).any(1)
    assert lit_rows.sum() > 0.4 * len(canvas)
    for area in (painting.FLOOR, painting.PICTURE):
        assert all((canvas[area] == bgr(colour)).all(2).any() for colour in SIDE_COLOURS.values())


def test_with_colour_off_the_window_shows_depth():
    view = replace(VIEW, frame=Frame(0.0, None, depth(2000)), has_colour=False)
    shown = painting.paint(replace(BOARD, view=view))[painting.PICTURE]
    assert shown[-10, shown.shape[1] // 2 + 150].tolist() == [127] * 3
