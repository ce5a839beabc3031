"""live.json: what a session received, tracked and saved."""

import json
from datetime import datetime
from pathlib import Path

from kinectgait.core.files import cannot_write, write_text
from kinectgait.core.version import __version__
from kinectgait.live.folder import unused
from kinectgait.live.station import Station

FORMAT_VERSION = 1
NAME = "live.json"


class Log:
    def __init__(self, folder: Path, station: Station, recording: Path | None) -> None:
        self.passes: list[Path] = []
        self._folder, self._station, self._recording = folder, station, recording
        self._began = datetime.now().astimezone()
        try:
            (folder / NAME).rename(unused(folder / "live-earlier.json"))
        except FileNotFoundError:
            pass
        except OSError as error:
            raise cannot_write(folder / NAME, error) from error

    def write(self) -> None:
        feed, tally = self._station.feed, self._station.tally
        content = {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "camera": feed.name,
            "began": self._began.isoformat(timespec="seconds"),
            "frames_received": feed.received,
            "frames_tracked": tally.tracked,
            "latency_p95_ms": tally.latencies.p95_ms,
            "passes": [path.name if path.parent == self._folder else str(path) for path in self.passes],
            "recording": self._recording.name if self._recording else None,
        }
        write_text(self._folder / NAME, json.dumps(content, indent=2) + "\n")
