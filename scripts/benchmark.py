"""Time `kinectgait analyze` against an earlier release that is installed beside it, as Markdown.

scripts/accuracy.py runs it. It needs a quiet machine. Peak memory is given on Linux and macOS only.
"""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

import av
from bench import Scene, table

from kinectgait.capture.mkv.reader import Recording
from kinectgait.capture.mkv.writer import MkvWriter
from kinectgait.capture.open import open_recording

PRODUCT = Path(sys.executable).with_name("kinectgait")
RUNS = 3
LONGER = 10
# A child's peak memory starts from its parent's, so a small process stands between this one and the command.
LAUNCHER = """
import subprocess, sys, time
start_s = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
wall_s, peak_mb = time.perf_counter() - start_s, float("nan")
if sys.platform != "win32":
    import resource
    per_mb = 1e6 if sys.platform == "darwin" else 1e3
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / per_mb
print(wall_s, peak_mb)
"""


@dataclass(frozen=True)
class Cost:
    wall_s: float
    peak_mb: float


def cost_of(command: Sequence[str | Path]) -> Cost:
    """Of a whole process, start-up included."""
    done = subprocess.run([sys.executable, "-c", LAUNCHER, *command], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"This failed, so it cannot be timed: {' '.join(map(str, command))}")
    return Cost(*map(float, done.stdout.split()))


def markdown(scene: Scene, c3d: Path, release: Path) -> str:
    told = ["--height", str(scene.truth["height_m"]), "--fov", str(scene.fov_deg)]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        inputs = {
            "Depth": (scene.recording, [], _longer_recording(scene.recording, Path(folder, "longer.mkv"))),
            "Plain video": (scene.video, told, _longer_video(scene.video, Path(folder, "longer.mp4"))),
            "A C3D walk": (c3d, [], None),
        }
        for name, (path, flags, longer) in inputs.items():
            # In turns, so that a slow spell of the machine falls on both.
            pairs = [
                [_analyze_cost(command, path, flags) for command in (PRODUCT, release)] for _ in range(RUNS)
            ]
            ours, old = (
                Cost(median(c.wall_s for c in own), max(c.peak_mb for c in own))
                for own in zip(*pairs, strict=True)
            )
            long = _analyze_cost(PRODUCT, longer, flags) if longer else None
            growth = f"{long.wall_s / ours.wall_s:.1f} and {long.peak_mb / ours.peak_mb:.2f}" if long else "–"
            rows.append(
                [name, f"{ours.wall_s:.1f}", f"{old.wall_s / ours.wall_s:.1f}", f"{ours.peak_mb:.0f}", growth]
            )
    header = ("Input", "Time, s", "Times as fast as the first release", "Peak memory, MB")
    return table((*header, f"Time and memory at {LONGER} times the length, as ratios"), rows)


def _analyze_cost(command: Path, path: Path, flags: Sequence[str]) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        return cost_of([command, "analyze", path, *flags, "--out", folder])


def _longer_recording(path: Path, longer: Path) -> Path:
    with closing(open_recording(path)) as source:
        assert isinstance(source, Recording) and source.setup
        setup, period_s = source.setup, max(frame.time_s for frame in source.frames()) + 0.1
    with MkvWriter(longer, setup) as writer:
        for i in range(LONGER):
            with closing(open_recording(path)) as source:
                for frame in source.frames():
                    writer.write(replace(frame, time_s=frame.time_s + i * period_s))
    return longer


def _longer_video(path: Path, longer: Path) -> Path:
    with av.open(str(path)) as first, av.open(str(longer), "w") as copy:
        stream, period = (
            copy.add_stream_from_template(first.streams.video[0]),
            first.streams.video[0].duration or 0,
        )
        for i in range(LONGER):
            with av.open(str(path)) as source:
                for packet in source.demux(video=0):
                    if packet.pts is not None and packet.dts is not None:
                        packet.pts, packet.dts, packet.stream = (
                            packet.pts + i * period,
                            packet.dts + i * period,
                            stream,
                        )
                        copy.mux(packet)
    return longer
