"""The database's layout. To change it, append a migration; never edit one that has been released."""

APPLICATION_ID = 0x4B474149  # "KGAI": tells our file from any other SQLite database

# The schema version is the number of migrations that have run. Each is a list of statements.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        f"PRAGMA application_id = {APPLICATION_ID}",
        # Ids are random, so that they name folders safely and stay unique across backups.
        """CREATE TABLE subjects (
            id TEXT PRIMARY KEY,
            code_key TEXT NOT NULL UNIQUE,
            subject TEXT NOT NULL,
            visits_begun INTEGER NOT NULL DEFAULT 0)""",
        """CREATE TABLE visits (
            id TEXT PRIMARY KEY,
            subject_id TEXT NOT NULL REFERENCES subjects ON DELETE CASCADE,
            number INTEGER NOT NULL,
            date TEXT NOT NULL,
            UNIQUE (subject_id, number))""",
        """CREATE TABLE answers (
            visit_id TEXT NOT NULL REFERENCES visits ON DELETE CASCADE,
            question TEXT NOT NULL,
            answer TEXT NOT NULL,
            PRIMARY KEY (visit_id, question))""",
        """CREATE TABLE outcomes (
            visit_id TEXT NOT NULL REFERENCES visits ON DELETE CASCADE,
            test TEXT NOT NULL,
            outcome TEXT NOT NULL,
            PRIMARY KEY (visit_id, test))""",
        """CREATE TABLE skeletons (
            id INTEGER PRIMARY KEY,
            visit_id TEXT NOT NULL REFERENCES visits ON DELETE CASCADE,
            test TEXT NOT NULL,
            csv_gz BLOB NOT NULL)""",
        "CREATE INDEX skeletons_by_visit ON skeletons (visit_id, test)",
        # A visit's first report is what was reported at the time; later ones are recomputations.
        """CREATE TABLE reports (
            id INTEGER PRIMARY KEY,
            visit_id TEXT NOT NULL REFERENCES visits ON DELETE CASCADE,
            made_on TEXT NOT NULL,
            assessment TEXT NOT NULL)""",
        "CREATE INDEX reports_by_visit ON reports (visit_id)",
        """CREATE TRIGGER reports_stand BEFORE UPDATE ON reports
            BEGIN SELECT RAISE(ABORT, 'a report is never changed'); END""",
    ),
    (
        # A recording now has an id, notes, and may stand outside any visit.
        """CREATE TABLE recordings (
            id TEXT PRIMARY KEY,
            subject_id TEXT NOT NULL REFERENCES subjects ON DELETE CASCADE,
            visit_id TEXT REFERENCES visits ON DELETE CASCADE,
            test TEXT NOT NULL,
            about TEXT NOT NULL,
            content_gz BLOB NOT NULL)""",
        """INSERT INTO recordings
            SELECT lower(hex(randomblob(16))), subject_id, visit_id, test,
                json_object('made_on', date), csv_gz
            FROM skeletons JOIN visits ON visits.id = visit_id ORDER BY skeletons.id""",
        "DROP TABLE skeletons",
        "CREATE INDEX recordings_by_visit ON recordings (visit_id, test)",
        "CREATE INDEX recordings_by_subject ON recordings (subject_id)",
        """CREATE TABLE audit (
            id TEXT PRIMARY KEY,
            at TEXT NOT NULL,
            actor TEXT NOT NULL,
            action TEXT NOT NULL,
            subject_id TEXT)""",
        # Worked out from the other tables: see overview.py.
        """CREATE TABLE standings (
            subject_id TEXT PRIMARY KEY REFERENCES subjects ON DELETE CASCADE,
            searched TEXT NOT NULL,
            urgency INTEGER NOT NULL,
            attention INTEGER NOT NULL,
            last_date TEXT NOT NULL,
            unfinished INTEGER NOT NULL)""",
        # Beginning a visit updates its subject, so the first trigger covers that too.
        """CREATE TRIGGER subject_changed AFTER UPDATE ON subjects
            BEGIN DELETE FROM standings WHERE subject_id = NEW.id; END""",
        """CREATE TRIGGER visit_deleted AFTER DELETE ON visits
            BEGIN DELETE FROM standings WHERE subject_id = OLD.subject_id; END""",
        *(
            f"""CREATE TRIGGER {name} AFTER {event} BEGIN DELETE FROM standings
                WHERE subject_id = (SELECT subject_id FROM visits WHERE id = {row}.visit_id); END"""
            for name, event, row in (
                ("report_added", "INSERT ON reports", "NEW"),
                ("answer_saved", "INSERT ON answers", "NEW"),
                ("answer_forgotten", "DELETE ON answers", "OLD"),
            )
        ),
    ),
)
