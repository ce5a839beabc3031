"""A folder of results, replaced as a whole.

Its index lists the files of the last run with their digests. That is how we know what is ours to replace:
any other file is the user's, and so is one of ours that has been edited since.
"""

import itertools
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from kinectgait.analysis.stored import RESULT, digest, read_result, seal
from kinectgait.core.errors import InputError
from kinectgait.core.files import cannot_write, check_name

STEPS, FRAMES, SKELETON, REPORT = "steps.csv", "frames.csv", "skeleton.csv", "report.html"
STAGE_PREFIX = ".partial-results-"
MAX_STEM_BYTES = 200  # file systems allow a name 255
PROBE_BYTES = 1 << 16


class FolderError(InputError):
    """Something is in the way of the results: no fault of the input's."""


@dataclass(frozen=True)
class Written:
    folder: Path
    names: tuple[str, ...]
    kept: tuple[Path, ...]  # earlier results that someone had edited, under their new names


def default_folder(path: Path) -> Path:
    """Beside the input. Its suffix stays in the name, so that walk.mkv and walk.mp4 do not share one."""
    if path.name in ("", ".."):
        path = path.resolve()
    name = "-".join(filter(None, (path.stem, path.suffix[1:])))
    return path.parent / f"{os.fsencode(name)[:MAX_STEM_BYTES].decode(errors='ignore')}-results"


def check_writable(folder: Path) -> None:
    """Try a real write in the folder, or where it would be made, and leave nothing behind."""
    check_name(folder)
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise FolderError(f"{nearest} is a file, not a folder. Choose another folder with --out.")
        with tempfile.TemporaryFile(dir=nearest) as probe:
            probe.write(bytes(PROBE_BYTES))
    except OSError as error:
        raise cannot_write(folder, error) from error


@dataclass(frozen=True)
class ResultFolder:
    path: Path
    source: Path | None = None  # the input, which is never replaced
    index: str = RESULT

    @property
    def holds_input(self) -> bool:
        """Whether the input is the folder's own skeleton.csv, which then stays as it is."""
        return self._is_input(SKELETON)

    def check(self, names: Iterable[str]) -> None:
        """Refuse if it cannot be written, or if these files would replace the input or the user's."""
        check_writable(self.path)
        ours, names = self._ours(), [*names, self.index]
        for name in dict.fromkeys([*names, *ours]):
            if self._is_input(name) and not (name == SKELETON and self._is_untouched(name, ours)):
                raise FolderError(
                    f"The results would replace the input, {self.source}. Choose another folder with --out."
                )
        for name in names:
            if os.path.lexists(self.path / name) and name not in ours:
                raise FolderError(
                    f"{self.path / name} is in the way, and is not from an earlier analysis. "
                    "Move it, or choose another folder with --out."
                )

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """A hidden folder to write a run's files in, until `publish` moves them."""
        stage = None
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            stage = _make_hidden(self.path)
            yield stage
        except OSError as error:
            raise cannot_write(self.path, error) from error
        except InputError as error:
            if isinstance(error.__cause__, OSError):  # name the user's folder, not the hidden one
                raise cannot_write(self.path, error.__cause__) from error.__cause__
            raise
        finally:
            if stage:
                shutil.rmtree(stage, ignore_errors=True)

    def publish(self, stage: Path, content: Mapping[str, object]) -> Written:
        """Write the index with `content`, and swap the earlier run's files for the staged ones."""
        staged = sorted(stage.iterdir())
        self.check(path.name for path in staged)
        seal(stage / self.index, content, [*staged, self.path / SKELETON] if self.holds_input else staged)
        new = [*(path.name for path in staged), self.index]
        ours, discarded = self._ours(), _make_hidden(stage)
        old = [name for name in ours if not self._is_input(name)]
        edited = {
            name: self._unused(f"{Path(name).stem}-edited", Path(name).suffix)
            for name in old
            if not self._is_untouched(name, ours)
        }
        leaving = [(self.path / name, edited.get(name, discarded / name)) for name in old]
        _move_all(leaving + [(stage / name, self.path / name) for name in new])
        for left_by_a_crash in self.path.glob(f"{STAGE_PREFIX}*"):
            shutil.rmtree(left_by_a_crash, ignore_errors=True)
        return Written(self.path, tuple(new), tuple(edited.values()))

    def set_aside(self) -> Path | None:
        """After a failure, move earlier results to a subfolder, so that they do not pass for this input's."""
        names = list(self._ours())
        if not names or any(map(self._is_input, names)):
            return None
        earlier = self._unused("earlier-results")
        try:
            earlier.mkdir()
            _move_all([(self.path / name, earlier / name) for name in names])
        except OSError as error:
            raise cannot_write(self.path, error) from error
        return earlier

    def _ours(self) -> dict[str, str | None]:
        """Digests of our files that are there, counting those of a run that was killed as it moved them in.

        The index comes last, so that once it has moved it vouches for the others.
        """
        listed: dict[str, str | None] = {}
        for stage in self.path.glob(f"{STAGE_PREFIX}*"):
            if result := read_result(stage, self.index):
                listed |= {
                    name: summed for name, summed in result["files"].items() if not (stage / name).exists()
                }
        if result := read_result(self.path, self.index):
            listed |= result["files"] | {self.index: None}
        there = {path.name for path in self.path.iterdir() if path.is_file()} if listed else set()
        return {name: summed for name, summed in listed.items() if name in there}

    def _is_untouched(self, name: str, ours: dict[str, str | None]) -> bool:
        return name in ours and (name == self.index or ours[name] == digest(self.path / name))

    def _is_input(self, name: str) -> bool:
        try:
            return self.source is not None and (self.path / name).samefile(self.source)
        except OSError:
            return False

    def _unused(self, stem: str, suffix: str = "") -> Path:
        paths = (self.path / f"{stem}-{number}{suffix}" for number in itertools.count(1))
        return next(path for path in paths if not os.path.lexists(path))


def _make_hidden(parent: Path) -> Path:
    # Not mkdtemp: on Windows, files keep its owner-only permissions when they move out.
    hidden = parent / f"{STAGE_PREFIX}{os.urandom(4).hex()}"
    hidden.mkdir()
    return hidden


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """All or none: on Windows, a file that is open in a spreadsheet cannot be moved."""
    done = []
    try:
        for old, new in moves:
            done.append((old, new))
            old.rename(new)
    except BaseException:
        for old, new in reversed(done):
            if not os.path.lexists(old):
                with suppress(OSError):
                    new.rename(old)
        raise
