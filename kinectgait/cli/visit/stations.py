"""One test of a guided visit: say it, measure or type it, save it, and offer to repeat it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Protocol

from kinectgait.analysis.options import Options
from kinectgait.cli.visit import prompts
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.visits import Visit, reloaded
from kinectgait.clinic.report.terminal import say, say_wrapped
from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS, TYPED, VISIT_TESTS, VisitTest
from kinectgait.clinic.rules.outcome import Outcome, typed_outcome, unable_outcome
from kinectgait.clinic.rules.scoring import WALKS
from kinectgait.clinic.visit import steps, typed
from kinectgait.clinic.visit.attempts import Attempt, Taken
from kinectgait.clinic.visit.questions import yes_or_no
from kinectgait.clinic.visit.recordings import Reader
from kinectgait.clinic.visit.script import SCRIPTS
from kinectgait.core.errors import KinectGaitError, explain
from kinectgait.core.skeleton import Skeleton


def type_in(test: VisitTest) -> Outcome | None:
    """None if nothing was typed."""
    values = {}
    for key in typed.typed_keys(test):
        value = _confirmed(key, _speed if test in WALKS else _value)
        if value is not None:
            values[key] = value
            if typed.ends_the_test(key, value):
                break
    return typed_outcome(test, values, confirmed=True) if values else None


def _confirmed(key: str, ask: Callable[[str], float | None]) -> float | None:
    while (value := ask(key)) is not None and (doubt := MEASURES[key].doubt(value)):
        if prompts.ask(f"{doubt} Is it right? (y/n)", yes_or_no):
            break
    return value


def _value(key: str) -> float | None:
    measure = MEASURES[key]
    prompt = f"{measure.label}, in seconds" if measure.unit else measure.label
    return prompts.ask_or_skip(prompt, partial(typed.parse_value, key))


def _speed(key: str) -> float | None:
    distance_m = prompts.ask_or_skip("Distance timed, in metres", typed.parse_distance_m)
    if distance_m is None:
        return None
    return prompts.ask_or_skip("Time taken, in seconds", partial(typed.parse_speed_m_s, key, distance_m))


class Camera(Protocol):
    def __call__(
        self, options: Options, should_stop: Callable[[], bool], on_start: Callable[[str], None]
    ) -> Skeleton:
        """Track from `on_start`, which gets the camera's name, until `should_stop()`."""


@dataclass(frozen=True)
class Stations:
    records: Records
    reader: Reader
    camera: Camera

    def run(self, visit: Visit, test: VisitTest) -> Visit:
        """Returns once the test has an outcome that the nurse accepts."""
        script = SCRIPTS[test]
        say(f"\nTest {VISIT_TESTS.index(test) + 1} of {len(VISIT_TESTS)}: {TEST_LABELS[test]}", "strong")
        say_wrapped(f"Set up: {script.set_up}")
        say_wrapped(script.safety, "intermediate")
        say_wrapped(f"Say: “{script.words}”", "strong")
        while True:
            saved = visit.outcomes.get(test)
            action = prompts.choose(_actions(test, saved), "next" if saved else None)
            if action == "next":
                return visit
            if action in ("skip", "unable") and saved and saved.has_finding and not _may_discard():
                continue
            attempt = self._attempt(visit, test, action)
            if attempt is None:
                continue
            try:
                visit = steps.keep(self.records, visit, attempt)
            except (steps.NotKeptError, steps.OvertakenError) as refusal:
                say_wrapped(str(refusal), "intermediate")
                visit = reloaded(self.records, visit)
                continue
            show_outcome(attempt.outcome, "Saved: ")
            if action in ("skip", "unable") and not saved:
                return visit

    def _attempt(self, visit: Visit, test: VisitTest, action: str) -> Attempt | None:
        if action == "skip":
            return Attempt(Outcome(test, "skipped"))
        if action == "unable":
            return Attempt(unable_outcome(test))
        if action == "type":
            typed = type_in(test)
            return Attempt(typed) if typed else None
        try:
            take = self._from_file() if action == "file" else self._from_camera(test)
            return steps.measured(self.records, visit, test, take, add=action == "add") if take else None
        except prompts.EndOfInputError:
            raise
        except Exception as error:  # whatever went wrong with one recording, the visit can go on
            say_wrapped(explain(error), "intermediate" if isinstance(error, KinectGaitError) else "high")
            return None

    def _from_file(self) -> Taken | None:
        name = prompts.ask_or_skip("The recording's file", lambda text: text.strip("\"'"))  # as dragged in
        return self.reader.take(Path(name).expanduser()) if name else None

    def _from_camera(self, test: VisitTest) -> Taken:
        def on_start(name: str) -> None:
            say_wrapped(f"Recording with {name}. Press Enter {SCRIPTS[test].stop}.", "strong")

        say("Starting the camera...")
        return self.reader.tracked(self.camera(self.reader.options, prompts.enter_pressed, on_start))


def show_outcome(outcome: Outcome, lead: str = "") -> None:
    values = [
        f"{MEASURES[key].label} {MEASURES[key].shown(value)}"
        for key, value in outcome.values.items()
        if key in (*TYPED, "steps")
    ]
    told = "; ".join(values) or f"{TEST_LABELS[outcome.test]}, no value"
    say_wrapped(f"{lead}{told} ({outcome.how}).", "strong")
    for line in filter(None, (outcome.missing, *outcome.warnings)):
        say_wrapped(line, "intermediate")
    for line in outcome.notes:
        say_wrapped(line, "muted")


def _may_discard() -> bool:
    return prompts.ask("That discards the saved result. Go on? (y/n)", yes_or_no)


def _actions(test: VisitTest, saved: Outcome | None) -> dict[str, str]:
    actions = {"next": "keep this and go on"} if saved else {}
    actions["camera"] = "repeat it with the camera" if saved else "start the camera, then say the words"
    if saved and steps.may_add(saved) and saved.method != "inertial":
        actions["add"] = f"record more {'stances' if test == 'balance' else 'passes'}, and keep these"
    return actions | {
        "file": "read a recording that is already made",
        "type": "type it in from a stopwatch",
        "unable": SCRIPTS[test].unable,
        "skip": "leave it out for another reason",
    }
