"""Where pictures of patients lie. Each file or folder is named by its recording's id, and goes with it."""

import shutil
from pathlib import Path

from kinectgait.clinic.records.database import Records
from kinectgait.core.errors import InputError

KEPT = "pictures"  # only if the clinic chooses
HELD = "scratch"  # for a short while, to review a recording that was just made
INCOMING = "incoming-"  # a folder in HELD whose recording is not saved yet


def sweep_pictures(records: Records) -> None:
    """Delete the pictures of every recording that is no longer in the records."""
    found = [path for name in (KEPT, HELD) for path in (records.folder / name).glob("*")]
    ids = {row[0] for row in records.rows("SELECT id FROM recordings")} if found else set()
    for path in found:
        if path.stem not in ids and not path.name.startswith(INCOMING):
            remove(path)


def remove(path: Path) -> None:
    try:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
    except FileNotFoundError:
        pass
    except OSError as error:
        raise InputError(f"Cannot delete {path}: {error.strerror}. Close its files and try again.") from error
