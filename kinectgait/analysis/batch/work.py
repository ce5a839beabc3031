"""What a worker does, on this machine or on a cluster."""

from kinectgait.analysis.batch.summary import cells_of
from kinectgait.analysis.batch.task import Outcome, Task, fingerprint, remember
from kinectgait.analysis.folder import FolderError
from kinectgait.analysis.stored import read_result
from kinectgait.core.errors import KinectGaitError, NoWalkError, explain, printable
from kinectgait.core.version import __version__


def work(task: Task) -> Outcome:
    """Analyse the file and write its folder. A failure is an outcome too."""
    if task.version != __version__:
        return Outcome("failed", f"A worker has kinectgait {__version__}, not {task.version}. Update it.")
    if not task.out.is_dir():
        return Outcome(
            "failed", f"A worker cannot see {task.out}. Put it on storage that all machines share."
        )
    try:
        return _analyse(task)
    except Exception as error:
        return _failure(task, error)


def _analyse(task: Task) -> Outcome:
    from kinectgait.analysis.write import analyse_to_folder  # slow, and only a worker needs it

    before = fingerprint(task)
    try:
        _, written = analyse_to_folder(
            task.path, task.folder, task.options, exports=task.exports, overlay=task.overlay
        )
    except KinectGaitError as error:
        if _lies_in_the_input(error):
            remember(task, before, _failure(task, error), ())
        raise
    outcome = Outcome("ok", cells=cells_of(read_result(task.folder) or {}))
    remember(task, before, outcome, written.names)
    return outcome


def _lies_in_the_input(error: BaseException | None) -> bool:
    """Whether the same input would fail again, unlike a full disk, a lost drive or a missing library."""
    return error is None or (
        not isinstance(error, OSError | FolderError | ImportError) and _lies_in_the_input(error.__cause__)
    )


def _failure(task: Task, error: Exception) -> Outcome:
    # The table then reads the same wherever the archive is mounted.
    reason = printable(explain(error).replace(str(task.path), task.name))
    return Outcome("no_walk" if isinstance(error, NoWalkError) else "failed", reason)
