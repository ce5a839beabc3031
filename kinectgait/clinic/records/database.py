"""Opening the records, and writing to them in transactions that survive a crash."""

import getpass
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from platformdirs import user_data_path

from kinectgait.clinic.records import schema
from kinectgait.core.errors import InputError
from kinectgait.core.files import cannot_write

FILE_NAME = "records.sqlite"
PAGES = "pages"
WAIT_S = 60.0  # for another process to finish writing
OWNER_ONLY_FILE, OWNER_ONLY_FOLDER = 0o600, 0o700


class DamagedRecordsError(InputError):
    """The file cannot be read as our records."""


@dataclass(frozen=True)
class Records:
    folder: Path
    connection: sqlite3.Connection
    actor: str  # who is at work, for the audit trail

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        return self.connection.execute(query, values).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of the block's changes or none, on the disk when it ends. An inner one joins the outer."""
        if self.connection.in_transaction:
            yield
            return
        # Taking the write lock first makes a second writer wait its turn instead of failing halfway.
        self.connection.execute("BEGIN IMMEDIATE")
        with self.connection:
            yield

    def pages_folder(self, subject_id: str) -> Path:
        """Where a person's pages go unless --out says otherwise. It is deleted with them."""
        return self.folder / PAGES / subject_id


def data_folder(chosen: Path | None) -> Path:
    return chosen or user_data_path("kinectgait", appauthor=False)


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account with no name, as in some containers
        return "unnamed user"


@contextmanager
def open_records(chosen: Path | None, actor: str | None = None) -> Iterator[Records]:
    """The records in the chosen folder or the user's own, made or migrated as needed."""
    folder = data_folder(chosen)
    path = folder / FILE_NAME
    create_private(path)
    with connected(path) as connection:
        records = Records(folder, connection, actor or f"{user_name()} (terminal)")
        migrate(records, path)
        yield records


def create_pages_folder(records: Records) -> None:
    """The records' folder may be one that others can read, so this one is closed on its own."""
    try:
        (records.folder / PAGES).mkdir(mode=OWNER_ONLY_FOLDER, exist_ok=True)
    except OSError as error:
        raise cannot_write(records.folder / PAGES, error) from error


def create_private(path: Path) -> None:
    """Make sure that the file exists, and that only its owner can read it."""
    try:
        path.parent.mkdir(mode=OWNER_ONLY_FOLDER, parents=True, exist_ok=True)
        if not path.exists():
            os.close(os.open(path, os.O_CREAT | os.O_WRONLY, OWNER_ONLY_FILE))
        elif os.name == "posix" and path.is_file() and path.stat().st_mode & 0o077:
            path.chmod(OWNER_ONLY_FILE)
    except OSError as error:
        raise cannot_write(path, error) from error


@contextmanager
def connected(path: Path, *, read_only: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection whose failures are sentences."""
    # SQLite refuses the host that `as_uri` makes of a network share's name.
    address = f"file:{quote(os.fsencode(path.absolute()))}?mode=ro" if read_only else str(path)
    try:
        with closing(
            sqlite3.connect(address, timeout=WAIT_S, isolation_level=None, uri=read_only)
        ) as connection:
            connection.row_factory = sqlite3.Row
            # secure_delete overwrites a deleted person's data instead of leaving it in free pages.
            for setting in ("foreign_keys = ON", "secure_delete = ON", "synchronous = EXTRA"):
                connection.execute(f"PRAGMA {setting}")
            yield connection
    except sqlite3.OperationalError as error:
        raise InputError(
            f"Cannot use {path}: {error}. Check that the disk has room, that you may write there, "
            "and that no other program holds the file. Steps saved earlier are safe."
        ) from error
    except sqlite3.DatabaseError as error:
        raise damaged(path) from error


def damaged(path: Path) -> DamagedRecordsError:
    return DamagedRecordsError(f"{path} is damaged, or does not hold kinectgait's records. Restore a backup.")


def schema_version(connection: sqlite3.Connection, path: Path) -> int:
    """0 for an empty file. Another program's database and a newer version are refused."""
    owner, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if owner != schema.APPLICATION_ID and (tables or version):
        raise damaged(path)
    if version > len(schema.MIGRATIONS):
        raise InputError(
            f"{path} has schema version {version}, and this kinectgait reads up to "
            f"{len(schema.MIGRATIONS)}. Update kinectgait."
        )
    return int(version)


def migrate(records: Records, path: Path) -> None:
    if schema_version(records.connection, path) == len(schema.MIGRATIONS):
        return
    with records.transaction():
        # Read again under the lock: another process may have migrated meanwhile.
        for migration in schema.MIGRATIONS[schema_version(records.connection, path) :]:
            for statement in migration:
                records.rows(statement)
        records.rows(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")
