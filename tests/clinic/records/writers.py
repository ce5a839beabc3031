"""Run as a program: two writers at once, killed at random moments. Each logs a step once it is saved."""

import multiprocessing
import random
import sys
import time
from datetime import date
from itertools import count
from pathlib import Path

from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.subjects import find_or_add
from kinectgait.clinic.records.visits import begin_visit, save_answer, save_outcome
from kinectgait.clinic.rules.outcome import typed_outcome


def write(folder, name, has_saved):
    with open_records(folder / "data") as records, (folder / f"{name}.log").open("wb", buffering=0) as log:
        person = find_or_add(records, "P01")
        for falls in count():
            visit = begin_visit(records, person, date.today())
            save_answer(records, visit, "falls", falls)
            log.write(f"{visit.number} falls {falls}\n".encode())
            save_outcome(records, visit, typed_outcome("tug", {"tug_s": 10 + falls}))
            log.write(f"{visit.number} tug_s {10 + falls}\n".encode())
            has_saved.value = 1
            time.sleep(0.001)  # SQLite's lock is not fair: give the other writer a chance


def main(folder, rounds):
    rng = random.Random(0)
    for turn in range(rounds):
        flags = [multiprocessing.RawValue("b") for _ in range(2)]
        writers = [
            multiprocessing.Process(target=write, args=(folder, f"{turn}-{i}", flag))
            for i, flag in enumerate(flags)
        ]
        for writer in writers:
            writer.start()
        while not all(flag.value for flag in flags) and all(writer.is_alive() for writer in writers):
            time.sleep(0.005)
        failed = not all(writer.is_alive() for writer in writers)
        for writer in writers:
            time.sleep(rng.uniform(0, 0.03))
            writer.kill()
            writer.join()
        if failed:
            sys.exit("A writer failed by itself.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
