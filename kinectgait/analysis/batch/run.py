"""Running a batch: recall what is done, share out the rest, and write the summary."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass

from kinectgait.analysis.batch.plan import Plan
from kinectgait.analysis.batch.summary import PAGE, TABLE, summary_folder, write_summary
from kinectgait.analysis.batch.task import PENDING, Outcome, Task, recall
from kinectgait.analysis.folder import Written
from kinectgait.core.errors import InputError
from kinectgait.core.files import cannot_write

Runner = Callable[[Sequence[Task]], Generator[tuple[Task, Outcome], None, None]]
BYTES_PER_REPORT = 4_000_000  # of footage, which take about as long as any file's report does


@dataclass(frozen=True)
class Batch:
    rows: tuple[tuple[Task, Outcome], ...]
    unchanged: int  # files whose earlier outcome stands
    written: Written


def run_batch(plan: Plan, runner: Runner, progress: Callable[[float, float | None], None]) -> Batch:
    """If it is stopped, the summary is still written, with `pending` for what is left."""
    folder = summary_folder(plan.out, plan.manifest)
    folder.check((TABLE, PAGE))
    try:
        plan.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(plan.out, error) from error
    outcomes = {task.place: outcome for task in plan.tasks if (outcome := recall(task))}
    unchanged = len(outcomes)

    def rows() -> tuple[tuple[Task, Outcome], ...]:
        return tuple((task, outcomes.get(task.place, PENDING)) for task in plan.tasks)

    try:
        _share_out([task for task in plan.tasks if task.place not in outcomes], runner, outcomes, progress)
    except BaseException:
        if len(outcomes) > unchanged:
            with suppress(InputError):
                write_summary(folder, rows())
        raise
    return Batch(rows(), unchanged, write_summary(folder, rows()))


def _share_out(
    tasks: list[Task],
    runner: Runner,
    outcomes: dict[str, Outcome],
    progress: Callable[[float, float | None], None],
) -> None:
    if not tasks:
        return
    effort = {task.place: _effort(task) for task in tasks}
    done, total = 0, sum(effort.values())
    progress(done, total)
    # The largest go first, so that no worker is left alone with one at the end.
    with closing(runner(sorted(tasks, key=lambda task: -effort[task.place]))) as finished:
        for task, outcome in finished:
            outcomes[task.place] = outcome
            done += effort[task.place]
            progress(done, total)


def _effort(task: Task) -> int:
    try:
        return BYTES_PER_REPORT + task.path.stat().st_size
    except OSError:
        return 1
