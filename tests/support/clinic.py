"""The screening commands run in this process, on records in a scratch folder."""

import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import tomlkit

from kinectgait.clinic.rules.answers import Answers
from kinectgait.clinic.rules.assessment import assess
from kinectgait.clinic.rules.catalogue import MEASURES
from kinectgait.clinic.rules.outcome import Outcome, typed_outcome, unable_outcome
from kinectgait.clinic.rules.subject import Subject
from kinectgait.clinic.rules.thresholds import built_in_thresholds
from kinectgait.formats.skeleton_csv import skeleton_text
from tests.support.command import invoke

NO_CONCERN = {"setting": "community", "falls": 0, "unsteady": False, "worried": False}
# A yes with no sign of severity, so that walking decides.
MILD = NO_CONCERN | {"falls": 1, "injury": False, "frail": False, "long_lie": False, "syncope": False}


def assessed(answers, values, *, unable=(), method=None, earlier=(), **walk):
    outcomes = {test: unable_outcome(test) for test in unable}
    for test in {MEASURES[key].test for key in values}:
        own = {key: value for key, value in values.items() if MEASURES[key].test == test}
        outcomes[test] = (
            Outcome(test, "measured", own, method, **walk) if method else typed_outcome(test, own)
        )
    return assess(
        Subject("P01"), date(2024, 5, 1), Answers(**answers), outcomes, built_in_thresholds(), earlier
    )


@dataclass(frozen=True)
class Clinic:
    folder: Path

    @property
    def data(self):
        return self.folder / "data"

    @property
    def out(self):
        return self.folder / "out"

    def run(self, *arguments, typed=""):
        return invoke(*arguments, "--data", self.data, typed=typed)

    def ok(self, *arguments, typed=""):
        """What the command printed."""
        done = self.run(*arguments, typed=typed)
        assert done.code == 0, done.err
        return done.out

    def answers(self, entries):
        path = self.folder / "answers.toml"
        path.write_text(tomlkit.dumps(entries), encoding="utf-8")
        return path

    def screen(self, code, entries, *flags):
        """The screening.json of a visit with no prompts."""
        self.ok("screen", code, "--answers", self.answers(entries), "--out", self.out, *flags)
        return self.result()

    def result(self):
        return json.loads((self.out / "screening.json").read_text(encoding="utf-8"))

    def recording(self, name, skeleton):
        path = self.folder / name
        path.write_text(skeleton_text(skeleton), encoding="utf-8")
        return path
