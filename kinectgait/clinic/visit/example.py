"""Two visits of a simulated person, half a year apart, measured and judged like any other."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.subjects import add_person
from kinectgait.clinic.rules.answers import Answers
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.clinic.rules.subject import Subject
from kinectgait.clinic.visit.attempts import Attempt, attempt_of, taken_of
from kinectgait.clinic.visit.files import write_history, write_visit
from kinectgait.clinic.visit.finish import record_visit
from kinectgait.core.skeleton import Skeleton
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate

AGE, HEIGHT_M, NOISE_M = 78, 1.62, 0.003
DAYS_BETWEEN = 182
WALK = WalkPlan(height_m=HEIGHT_M, noise_m=NOISE_M, passes=4, distance_m=4.2, stand_s=1.0)
TUG = replace(clinical.TUG_PLAN, height_m=HEIGHT_M, noise_m=NOISE_M)
STILL = replace(clinical.ON_THE_SPOT, height_m=HEIGHT_M, noise_m=NOISE_M)
FIRST = Answers(
    setting="community",
    falls=0,
    unsteady=False,
    worried=True,
    frail=False,
    syncope=False,
    walking_aid="none",
    footwear="flat shoes",
)
SECOND = replace(FIRST, falls=1, unsteady=True, injury=False, long_lie=False)


def write_example(out: Path) -> list[Path]:
    """The pages, the one to open first at the front. The user's own records are not touched."""
    today = date.today()
    subject = Subject(
        "SIMULATED", born=str(today.year - AGE), sex="female", height_m=HEIGHT_M, simulated=True
    )
    with TemporaryDirectory() as scratch, open_records(Path(scratch)) as records:
        person = add_person(records, subject)
        first = record_visit(records, person, today - timedelta(DAYS_BETWEEN), FIRST, steady_attempts())
        second = record_visit(records, person, today, SECOND, declined_attempts())
        pages = [write_visit(subject, visit, out / visit.folder_name) for visit in (second, first)]
        return [*pages[0], write_history(records, person, out), *pages[1]]


def steady_attempts() -> list[Attempt]:
    walk = replace(WALK, speed_m_s=1.08, variation=0.02)
    stances: list[tuple[clinical.Stance, float]] = [("tandem", 10.5), ("one_leg", 4.0)]
    return _attempts(walk, 0.98, replace(TUG, speed_m_s=1.05), 2.4, stances)


def declined_attempts() -> list[Attempt]:
    walk = replace(
        WALK, speed_m_s=0.72, variation=0.05, asymmetry=0.1, step_width_m=0.14, sway_m=0.02, seed=1
    )
    return _attempts(
        replace(walk, reactions_s=(4.0,)), 0.58, replace(TUG, speed_m_s=0.7), 3.6, [("tandem", 5.5)]
    )


def _attempts(
    walk: WalkPlan,
    counting_m_s: float,
    tug: WalkPlan,
    stand_cycle_s: float,
    hard_stances: list[tuple[clinical.Stance, float]],
) -> list[Attempt]:
    stands = clinical.chair_stands(STILL, rises=int(30 / stand_cycle_s) + 1, cycle_s=stand_cycle_s)
    balance = clinical.balance([("together", 10.5), ("semi_tandem", 10.5), *hard_stances], STILL)
    skeletons: dict[VisitTest, Skeleton] = {
        "walk": simulate(walk).skeleton,
        "tug": clinical.timed_up_and_go(tug).skeleton,
        "chair_stand": stands.skeleton,
        "balance": balance.skeleton,
        "dual_task": simulate(replace(walk, speed_m_s=counting_m_s)).skeleton,
    }
    return [attempt_of(test, [taken_of(skeleton)]) for test, skeleton in skeletons.items()]
