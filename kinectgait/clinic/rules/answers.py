"""What the nurse asks. None is a question that was not answered, and never means no."""

from dataclasses import dataclass, fields
from typing import Literal, get_args

from kinectgait.clinic.rules.subject import Sex

Setting = Literal["community", "care_home", "hospital"]
SETTINGS: tuple[Setting, ...] = get_args(Setting)
MAX_FALLS = 999


@dataclass(frozen=True, kw_only=True)
class Answers:
    setting: Setting | None = None
    falls: int | None = None  # in the past 12 months
    unsteady: bool | None = None
    worried: bool | None = None
    injury: bool | None = None
    frail: bool | None = None
    long_lie: bool | None = None
    syncope: bool | None = None
    walking_aid: str | None = None
    footwear: str | None = None
    note: str | None = None
    assessor: str | None = None  # who held the visit
    age: int | None = None  # these two take the place of the subject's record
    sex: Sex | None = None

    @property
    def any_concern(self) -> bool:
        """Whether any of the guideline's three questions was answered with yes."""
        return bool(self.falls or self.unsteady or self.worried)

    @property
    def uses_aid(self) -> bool:
        return (self.walking_aid or "").casefold() not in ("", "none", "no", "n", "-")

    @property
    def severity_questions(self) -> tuple[str, ...]:
        """Injury and lying on the floor come of a fall, so they cannot apply to someone who had none."""
        return ("frail", "syncope") if self.falls == 0 else SEVERITY


ANSWER_KEYS = tuple(field.name for field in fields(Answers))
KEY_QUESTIONS = ("falls", "unsteady", "worried")
SEVERITY = ("injury", "long_lie", "frail", "syncope")
LABELS = {
    "setting": "Setting",
    "falls": "Falls in the past year",
    "unsteady": "Unsteady when standing or walking",
    "worried": "Worried about falling",
    "injury": "Injured in a fall",
    "long_lie": "Unable to get up after a fall",
    "frail": "Frail",
    "syncope": "Blackout or suspected faint",
    "walking_aid": "Walking aid",
    "footwear": "Footwear",
    "note": "Note",
}


def shown(answers: Answers, key: str) -> str:
    value = getattr(answers, key)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "not answered"
    return value.replace("_", " ") if key == "setting" else str(value)
