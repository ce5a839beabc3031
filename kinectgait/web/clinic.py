"""Everything that one running server holds."""

from dataclasses import dataclass, field
from pathlib import Path

from kinectgait.analysis.options import NO_OPTIONS, Options
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.web.guard.access import Access
from kinectgait.web.settings import SettingsFile
from kinectgait.web.shelf import Shelf
from kinectgait.web.work.jobs import Jobs

MAX_UPLOAD_BYTES = 16 * 10**9  # a depth camera records about 2 GB a minute


@dataclass
class Clinic:
    folder: Path  # of the records
    camera: CameraChoice | None  # None for the demo's simulated one
    options: Options = NO_OPTIONS
    demo: bool = False
    port: int = 0
    lan: tuple[str, ...] = ()  # the addresses at which a tablet reaches this computer
    fingerprint: str | None = None  # of the certificate, when served over TLS
    max_upload_bytes: int = MAX_UPLOAD_BYTES
    camera_fault: str | None = None  # why it did not open last time
    jobs: Jobs = field(default_factory=Jobs)

    def __post_init__(self) -> None:
        self.settings = SettingsFile(self.folder)
        self.access = Access(self.settings)
        self.shelf = Shelf(self.folder)

    @property
    def hosts(self) -> tuple[str, ...]:
        return ("127.0.0.1", "localhost", *self.lan)
