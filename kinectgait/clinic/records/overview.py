"""Everyone in the records, each with the result of their last visit.

The table `standings` holds what a list is searched and sorted by. A change to a person deletes their row
(see the schema's triggers), and it is worked out again here, so a long list reads only the reports it shows.
"""

import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import Literal

from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.json_text import loaded
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import load_visit, loaded_assessment
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.attention import signs_reported
from kinectgait.clinic.rules.subject import Subject

Order = Literal["level", "date", "code"]
Group = Literal["all", "attention", "due", "unfinished"]
# A visit with no level calls for a full assessment or has answers missing, so it stands near the top.
URGENCY = ("high", None, "intermediate", "low")
_ORDERS: dict[Order, str] = {
    "level": "urgency, last_date, code_key",
    "date": "last_date, code_key",
    "code": "code_key",
}
_GROUPS: dict[Group, str] = {
    "all": "1",
    "attention": "attention",
    "due": "last_date <= :due_before",  # also someone never screened, whose date is empty
    "unfinished": "unfinished",
}
_FROM = "FROM standings JOIN subjects ON id = subject_id"


@dataclass(frozen=True)
class Standing:
    id: str
    subject: Subject
    visits: int  # finished ones
    last: Assessment | None
    unfinished: bool
    signs: tuple[str, ...] = ()  # among the answers of an unfinished visit

    @property
    def needs_attention(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.signs, *(self.last.needs_attention if self.last else ()))))


@dataclass(frozen=True)
class Search:
    words: str = ""  # each must be in the code, the name or the date of birth
    due_before: date = date.min

    def sql(self) -> tuple[str, dict[str, str]]:
        words = {f"word{i}": word for i, word in enumerate(_folded(self.words).split()[:10])}
        condition = " AND ".join(f"instr(searched, :{name})" for name in words) or "1"
        return condition, words | {"due_before": self.due_before.isoformat()}


EVERYONE = Search()


def overview(
    records: Records,
    order: Order,
    search: Search = EVERYONE,
    group: Group = "all",
    limit: int = -1,
    offset: int = 0,
) -> list[Standing]:
    """By level, the most urgent first; or by date, the longest unseen first."""
    _refresh(records)
    condition, values = search.sql()
    rows = records.connection.execute(
        f"SELECT id, subject {_FROM} WHERE {condition} AND {_GROUPS[group]} "
        f"ORDER BY {_ORDERS[order]} LIMIT :limit OFFSET :offset",
        values | {"limit": limit, "offset": offset},
    )
    return [standing_of(records, Person(row[0], loaded(Subject, row[1]))) for row in rows.fetchall()]


def group_sizes(records: Records, search: Search) -> dict[Group, int]:
    _refresh(records)
    condition, values = search.sql()
    sums = ", ".join(f"total({test})" for test in _GROUPS.values())
    row = records.connection.execute(f"SELECT {sums} FROM standings WHERE {condition}", values).fetchone()
    return dict(zip(_GROUPS, map(int, row), strict=True))


def standing_of(records: Records, person: Person) -> Standing:
    visits = records.rows(
        """SELECT id, (SELECT assessment FROM reports WHERE visit_id = visits.id ORDER BY id DESC LIMIT 1)
        FROM visits WHERE subject_id = ? ORDER BY date, number""",
        person.id,
    )
    texts, unfinished = [text for _, text in visits if text], [one for one, text in visits if not text]
    last = loaded_assessment(texts[-1]) if texts else None
    signs = tuple(sign for one in unfinished for sign in signs_reported(load_visit(records, one).answers))
    return Standing(person.id, person.subject, len(texts), last, bool(unfinished), signs)


def _refresh(records: Records) -> None:
    stale = "SELECT id, subject FROM subjects WHERE id NOT IN (SELECT subject_id FROM standings)"
    if not records.rows(f"{stale} LIMIT 1"):
        return
    with records.transaction():
        for subject_id, text in records.rows(stale):
            one = standing_of(records, Person(subject_id, loaded(Subject, text)))
            subject, last = one.subject, one.last
            records.rows(
                "INSERT INTO standings VALUES (?, ?, ?, ?, ?, ?)",
                *(one.id, _folded(f"{subject.code} {subject.name or ''} {subject.born or ''}")),
                *(
                    0 if one.signs else _urgency(last),
                    bool(one.needs_attention),
                    last.date if last else "",
                    one.unfinished,
                ),
            )


def _urgency(last: Assessment | None) -> int:
    """From 0, the most urgent. Whoever needs attention comes before whoever does not."""
    if last is None:
        return 2 * len(URGENCY)
    return URGENCY.index(last.decision.level) + (0 if last.needs_attention else len(URGENCY))


def _folded(text: str) -> str:
    """So that muller finds Müller."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
