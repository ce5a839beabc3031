"""Putting what a job measured into the records."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from kinectgait.clinic.records import recordings
from kinectgait.clinic.records.database import Records, open_records
from kinectgait.clinic.records.recordings import Filed
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.scoring import walk_of
from kinectgait.clinic.visit import steps
from kinectgait.clinic.visit.attempts import Taken
from kinectgait.core.errors import InputError
from kinectgait.web.clinic import Clinic
from kinectgait.web.wording import for_browser
from kinectgait.web.work.jobs import Slot


@dataclass(frozen=True, kw_only=True)
class Filing:
    """All that is known when a job starts. It is used after the request has ended."""

    clinic: Clinic
    slot: Slot
    visit: Visit | None
    folder: Path
    actor: str
    assessor: str | None
    seen: str  # the stamp of the result that the page showed
    add: bool = False
    instead_of: Filed | None = None  # outside a visit; in one, saving a test drops what it replaces
    test_page: str | None  # None to go on to the review

    def save(self, taken: Taken) -> str:
        """Gives the page that shows the result."""
        about = replace(taken.recording.about, assessor=self.assessor)
        taken = replace(taken, recording=replace(taken.recording, about=about))
        with open_records(self.clinic.folder, self.actor) as records:
            if self.visit:
                self._into_visit(records, self.visit, taken)
            else:
                walk_of(taken.take)  # raises if there is no walk in it
                self._on_its_own(records, taken)
                if self.instead_of:
                    recordings.delete_recording(records, self.instead_of)
        return self.test_page or f"/walks/{taken.recording.id}"

    def fail(self, reason: str) -> None:
        """The nurse may be on another page by now, so the visit itself must say it."""
        if self.visit:
            with suppress(InputError), open_records(self.clinic.folder, self.actor) as records:
                steps.note_failure(records, self.visit, self.slot.test, for_browser(reason))

    def _into_visit(self, records: Records, visit: Visit, taken: Taken) -> None:
        attempt = steps.measured(records, visit, self.slot.test, taken, add=self.add)
        try:
            steps.keep(records, visit, attempt, self.seen)
        except steps.NotKeptError:
            raise
        except InputError as refusal:  # the patient has made the effort, so it is not thrown away
            self._on_its_own(records, taken)
            raise InputError(
                f"{refusal} This recording is on the patient's page, outside the visit."
            ) from None
        self._hold(taken)

    def _on_its_own(self, records: Records, taken: Taken) -> None:
        recordings.add_recording(records, taken.recording, self.slot.person_id, self.slot.test)
        self._hold(taken)

    def _hold(self, taken: Taken) -> None:
        self.clinic.shelf.hold(self.folder, taken.recording.id, keep=self.clinic.settings.now.keep_pictures)
