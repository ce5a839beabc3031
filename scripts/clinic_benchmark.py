"""The browser's pages under load, as ratios in one run: a long list of patients, and the live picture.

    python scripts/clinic_benchmark.py RECORDING

It needs a quiet machine, and takes about three minutes.
"""

import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import closing, nullcontext
from datetime import date, timedelta
from pathlib import Path
from statistics import median

from bench import table

from kinectgait.analysis.options import NO_OPTIONS
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.capture.stream.feed import Feed
from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.subjects import add_person
from kinectgait.clinic.rules.outcome import typed_outcome
from kinectgait.clinic.rules.subject import Subject
from kinectgait.clinic.visit.attempts import Attempt
from kinectgait.clinic.visit.example import FIRST
from kinectgait.clinic.visit.finish import record_visit
from kinectgait.core.worker import Link
from kinectgait.live.station import open_station
from kinectgait.web.app import create_app
from kinectgait.web.clinic import Clinic
from kinectgait.web.work.camera import showing

SIZES = (50, 5000)
PAGES = {"First page": "/", "A search": "/?q=patient+4", "Need attention": "/?show=attention"}
ROUNDS = 5


def page_times_s(folder: Path, patients: int) -> list[float]:
    with open_records(folder) as records, records.transaction():
        for number in range(patients):
            person = add_person(records, Subject(f"P{number:05}", f"Patient {number}", "1948"))
            walk = Attempt(typed_outcome("walk", {"speed_m_s": 0.5 + number % 9 / 10}))
            record_visit(records, person, date.today() - timedelta(number % 700), FIRST, [walk])
    clinic = Clinic(folder, None)
    browser = create_app(clinic).test_client()
    browser.get(f"/?key={clinic.access.secret}")

    def once_s(path: str) -> float:
        began_s = time.perf_counter()
        assert browser.get(path).status_code == 200
        return time.perf_counter() - began_s

    first_s = once_s("/")  # it sums up every patient who has changed, which here is all of them
    return [first_s, *(median(once_s(path) for _ in range(9)) for path in PAGES.values())]


def tracking(recording: Path, shown: bool) -> tuple[float, float]:
    """The percentage of a replay's frames that were tracked, and the 95th percentile of their delay in ms."""
    with (
        closing(Feed(CameraChoice(replay=recording).opener())) as feed,
        open_station(feed, NO_OPTIONS) as station,
    ):
        feed.start()
        with showing(Link(lambda status: None), station, "recording") if shown else nullcontext():
            for _ in station.views():
                pass
        return 100 * station.tally.tracked / feed.received, station.tally.latencies.p95_ms or 0


def list_table() -> str:
    with tempfile.TemporaryDirectory() as scratch:
        few, many = (page_times_s(Path(scratch, str(size)), size) for size in SIZES)
    rows = [
        [name, f"{1000 * a:.0f}", f"{1000 * b:.0f}", f"{b / a:.1f}"]
        for name, a, b in zip(("Once, after importing them all", *PAGES), few, many, strict=True)
    ]
    return table(("The list of patients", *(f"{size:,} patients, ms" for size in SIZES), "Ratio"), rows)


def picture_table(recording: Path) -> str:
    """Medians of runs made in turns. Their range is given too: a busy machine swamps the picture's cost."""
    runs = [(*tracking(recording, False), *tracking(recording, True)) for _ in range(ROUNDS)]
    tracked_pct, delay_ms, shown_tracked_pct, shown_delay_ms = zip(*runs, strict=True)
    measured = {
        "Frames tracked, %": (tracked_pct, shown_tracked_pct),
        "95th-percentile latency, ms": (delay_ms, shown_delay_ms),
    }
    rows = [
        [name, _spread(plain), _spread(shown), f"{median(shown) / median(plain):.2f}"]
        for name, (plain, shown) in measured.items()
    ]
    return table(("Tracking", "No picture", "With the live picture", "Ratio"), rows)


def _spread(values: Sequence[float]) -> str:
    return f"{median(values):.0f} ({min(values):.0f} to {max(values):.0f})"


def markdown(recording: Path) -> str:
    return f"{list_table()}\n\n{picture_table(recording)}"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(markdown(Path(sys.argv[1])))
