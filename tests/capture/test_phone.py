"""Phone recordings, on files built from the two apps' documented formats."""

import json
import shutil
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from kinectgait.analysis.batch.plan import plan_batch
from kinectgait.analysis.batch.task import fingerprint
from kinectgait.analysis.options import NO_OPTIONS
from kinectgait.capture.iphone_lidar.recording import Turn, without_jumps
from kinectgait.capture.kinds import footage_kind
from kinectgait.capture.open import open_recording
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.simulate import phone
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.command import invoke


def write_shared_stray_scanner(takes, path):
    """As the app's Share makes it: a ZIP of the folder itself."""
    phone.write_stray_scanner(takes, path.with_name("26d4"))
    Path(shutil.make_archive(path, "zip", path.parent, "26d4")).rename(path)


WRITERS = {"stray": phone.write_stray_scanner, "zip": write_shared_stray_scanner, "r3d": phone.write_record3d}


@pytest.fixture(scope="module")
def takes():
    skeleton = simulate(WalkPlan(start_m=(2.5, 0.0), heading_deg=0.0, distance_m=4.0)).skeleton.between(
        1.5, 1.75
    )
    filmed = list(phone.carried(skeleton))
    for number, take in enumerate(filmed):
        take.bgr[:32, :32] = 25 * number  # tells the pictures apart
    return filmed


def written(kind, takes, folder):
    WRITERS[kind](takes, folder / "José")
    return folder / "José"


def read(path):
    with closing(open_recording(path)) as source:
        return list(source.frames()), source


def picture_numbers(frames):
    return [frame.colour and round(frame.colour.bgr()[8:24, 8:24].mean() / 25) for frame in frames]


def rewritten(path, change, without=()):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_name("new"), "w") as new:
        for name in set(old.namelist()) - {"metadata", *without}:
            new.writestr(name, old.read(name))
        new.writestr("metadata", json.dumps(change(json.loads(old.read("metadata")))))
    return path.with_name("new")


@pytest.mark.parametrize("kind", WRITERS)
def test_frames_are_upright_and_the_floor_stays_put_while_the_phone_moves(kind, takes, tmp_path):
    frames, source = read(written(kind, takes, tmp_path))
    assert (picture_numbers(frames), source.notices) == (list(range(len(takes))), ())
    assert source.rig.colour.size == (384, 512)
    for frame, take in zip(frames, takes, strict=True):
        assert frame.time_s == pytest.approx(take.time_s - takes[0].time_s, abs=1e-5)
        assert np.array_equal(frame.depth_mm, np.where(take.confidence > 0, take.depth_mm, 0))
        corner_m = (source.rig.depth.ray_table * frame.depth_mm[..., None] / 1000)[-20:, :30]
        on_floor_m = phone.FLOOR_TO_WORLD.inverse().after(frame.to_world).apply(corner_m)
        assert on_floor_m[..., 2].mean() == pytest.approx(0, abs=0.002)
        assert frame.to_world.translation_m == pytest.approx(take.to_world.translation_m)
        assert frame.up is None if kind == "r3d" else frame.up[1] < -0.95


@given(st.integers(0, 3), st.integers(0, 39), st.integers(0, 29))
def test_a_turned_image_lens_and_pose_see_the_same_point(quarters, column, row):
    lens, turn, image = Lens(40, 30, 35.0, 37.0, 18.0, 16.5), Turn(quarters), np.zeros((30, 40))
    pose = Rigid(Rotation.from_rotvec([0.3, -1.0, 2.0]).as_matrix(), np.array([1.0, 2.0, 3.0]))
    image[row, column] = 1
    pixel = np.argwhere(turn.image(image))[0, ::-1].astype(float)
    expected_m = pose.apply(lens.rays(np.array([column, row], float)))
    assert turn.pose(pose).apply(turn.lens(lens).rays(pixel)) == pytest.approx(expected_m)
    assert Turn.to_upright(turn.axes.T @ [0.3, -0.8, 0.4]) == turn


def test_a_jump_of_the_phones_world_is_taken_out():
    times_s = np.arange(60) / 30
    true = [Rigid(np.eye(3), np.array([1.2 * t, 0.02 * np.sin(11 * t), 0.0])) for t in times_s]
    jump = Rigid(Rotation.from_rotvec([0, 0.1, 0]).as_matrix(), np.array([0.3, 0.05, -0.1]))
    assert without_jumps(times_s, true)[1] == []
    mended, jumps_s = without_jumps(times_s, true[:30] + [jump.after(pose) for pose in true[30:]])
    assert jumps_s == [1.0]
    assert mended[-1].translation_m == pytest.approx(true[-1].translation_m, abs=0.005)


def test_a_video_that_lost_its_first_picture_stays_in_step(takes, tmp_path):
    folder = written("stray", takes, tmp_path)
    shutil.copy(written("stray", takes[1:], tmp_path / "other") / "rgb.mp4", folder)
    assert picture_numbers(read(folder)[0]) == [None, *range(1, len(takes))]


def test_after_a_crash_of_the_app_the_depth_is_still_read(takes, tmp_path):
    folder = written("stray", takes, tmp_path)
    (folder / "camera_matrix.csv").unlink()
    (folder / "rgb.mp4").write_bytes((folder / "rgb.mp4").read_bytes()[:2000])
    (folder / "depth/000002.png").write_bytes(b"\x89PNG")
    header, *rows = (folder / "odometry.csv").read_text().splitlines()
    lines = [f"{header}, fx, fy, cx, cy, a, b", *(f"{row}, 1440, 1440, 959.5, 719.5, , " for row in rows)]
    (folder / "odometry.csv").write_text("\n".join(lines)[:-120])
    frames, source = read(folder)
    assert (len(frames), source.rig.colour, source.rig.depth.fx) == (len(takes) - 1, None, pytest.approx(192))
    assert [notice.code for notice in source.notices] == ["colour_unusable", "corrupt_frames"]


@pytest.mark.parametrize(
    ("name", "code"), [("rgb.mp4", "colour_unusable"), ("depth/000002.png", "corrupt_frames")]
)
def test_damage_within_a_zip_costs_only_that_file(name, code, takes, tmp_path):
    folder = written("stray", takes, tmp_path)
    (folder / "camera_matrix.csv").write_text("1440, 0, 959.5\n0, 1440, 719.5\n0, 0, 1")
    path = Path(shutil.make_archive(folder, "zip", folder))
    with zipfile.ZipFile(path) as archive, path.open("r+b") as file:
        file.seek(archive.getinfo(name).header_offset + 200)
        file.write(bytes(200))
    frames, source = read(path)
    assert (len(frames), [notice.code for notice in source.notices]) == (len(takes), [code])


def test_a_zip_of_two_recordings_is_refused(takes, tmp_path):
    for name in "ab":
        phone.write_stray_scanner(takes[:2], tmp_path / "both" / name)
    done = invoke("analyze", shutil.make_archive(tmp_path / "both", "zip", tmp_path / "both"))
    assert (done.code, "2 recordings" in done.err) == (2, True)


def test_an_early_record3d_file_states_no_depth_size_and_no_times(takes, tmp_path):
    path = written("r3d", takes, tmp_path)
    early = rewritten(
        path, lambda all: {key: all[key] for key in ("w", "h", "fps", "K", "poses")}, ["rgbd/1.depth"]
    )
    frames, source = read(early)
    assert (source.rig.depth, frames[3].time_s) == (phone.DEPTH, pytest.approx(0.1))
    assert [number for number, frame in enumerate(frames) if frame.depth_mm is None] == [1]


def test_a_phone_that_did_not_track_itself_gives_no_poses(takes, tmp_path):
    path = rewritten(
        written("r3d", takes, tmp_path), lambda all: all | {"poses": [[0, 0, 0, 1, 0, 0, 0]] * 5}
    )
    assert [frame.to_world for frame in read(path)[0]] == [None] * 5


@pytest.mark.parametrize(
    "change",
    [
        {"K": [1] * 9},
        {"K": None},
        {"poses": []},
        {"poses": [[0] * 7] * 5},
        {"w": 0},
        {"dw": 7},
        {"h": "tall"},
    ],
)
def test_damaged_metadata_gets_a_sentence(change, takes, tmp_path):
    with pytest.raises(InputError, match="again"):
        read(rewritten(written("r3d", takes[:2], tmp_path), lambda all: all | change))


def test_record_refuses_to_make_a_copy_that_has_lost_the_poses(takes, tmp_path):
    done = invoke("record", tmp_path / "copy.mkv", "--replay", written("r3d", takes[:3], tmp_path))
    assert (done.code, "carried phone" in done.err, (tmp_path / "copy.mkv").exists()) == (2, True, False)


def test_a_file_cut_short_is_recognised_and_another_zip_is_not(takes, tmp_path):
    path = written("r3d", takes[:2], tmp_path)
    path.write_bytes(path.read_bytes()[:50_000])
    with pytest.raises(InputError, match="cut short"):
        read(path)
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as book:
        book.writestr("xl/workbook.xml", "")
    assert not footage_kind(tmp_path / "book.xlsx")


@pytest.mark.parametrize("rename", [str.upper, lambda name: name.replace("/", "\\")])
@pytest.mark.parametrize("kind", ["zip", "r3d"])
def test_a_zip_reads_the_same_however_its_names_are_spelt(kind, rename, takes, tmp_path):
    with (
        zipfile.ZipFile(written(kind, takes[:3], tmp_path)) as old,
        zipfile.ZipFile(tmp_path / "new", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(rename(f"walks/{name}"), old.read(name))
    assert picture_numbers(read(tmp_path / "new")[0]) == [0, 1, 2]


def test_a_locked_zip_and_a_partly_copied_folder_are_named_as_such(takes, tmp_path):
    folder = written("stray", takes, tmp_path)
    with zipfile.ZipFile(tmp_path / "locked.zip", "w") as locked:
        locked.write(folder / "odometry.csv", "odometry.csv")
        locked.infolist()[0].flag_bits |= 1
    assert "password" in invoke("analyze", tmp_path / "locked.zip").err
    rows = (folder / "odometry.csv").read_text().splitlines()
    (folder / "odometry.csv").write_text("\n".join(rows[:4]))
    assert "cut_short" in [notice.code for notice in read(folder)[1].notices]
    (folder / "odometry.csv").unlink()
    assert "odometry.csv is missing" in invoke("analyze", folder).err


def test_a_batch_lists_a_damaged_zip_and_sees_an_image_that_was_copied_again(takes, tmp_path):
    folder, out = written("stray", takes[:2], tmp_path / "in"), tmp_path / "out"
    (folder.parent / "cut.zip").write_bytes(written("zip", takes[:2], tmp_path).read_bytes()[:5000])
    cut, task = plan_batch(folder.parent, out, NO_OPTIONS).tasks
    before = fingerprint(task)
    (folder / "depth/000001.png").write_bytes(b"again")
    assert (cut.name, task.name) == ("cut.zip", "José")
    assert fingerprint(task) != before
