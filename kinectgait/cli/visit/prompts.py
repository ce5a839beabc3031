"""Asking in the terminal. A slip of the finger is asked again; only an explicit ? means not known."""

import select
import sys
from collections.abc import Callable, Mapping
from typing import TypeVar

from kinectgait.clinic.report.terminal import say
from kinectgait.core.errors import InputError, printable

Answer = TypeVar("Answer")
UNKNOWN = "?"


class EndOfInputError(InputError):
    """Nobody is there to answer."""


def ask(prompt: str, parse: Callable[[str], Answer]) -> Answer:
    """A ValueError from `parse` ends the sentence that is shown before asking again."""
    while True:
        try:
            return parse(input(printable(f"{prompt}: ")).strip())
        except EOFError:
            say()
            raise EndOfInputError(
                "The input ended before the visit did. Every step so far is saved: run the same command "
                "to go on. For a visit with no prompts, give --answers FILE."
            ) from None
        except UnicodeError:
            say("That could not be read. Type it again.", "intermediate")
        except ValueError as problem:
            say(f"That {problem}.", "intermediate")


def ask_or_unknown(prompt: str, parse: Callable[[str], Answer]) -> Answer | None:
    return ask(prompt, lambda text: None if text == UNKNOWN else parse(text))


def ask_or_skip(prompt: str, parse: Callable[[str], Answer]) -> Answer | None:
    return ask(f"{prompt} (Enter to skip)", lambda text: None if text in ("", UNKNOWN) else parse(text))


def choose(choices: Mapping[str, str], default: str | None = None) -> str:
    """The choice whose word, or its first letters, the user typed. `choices` explains each word."""
    width = max(map(len, choices)) + 2
    for word, meaning in choices.items():
        say(f"  {f'[{word[0]}]{word[1:]}':{width}}  {meaning}")
    prompt = f"Choose (Enter for {default})" if default else "Choose"
    return ask(prompt, lambda text: one_of(text or default or "", tuple(choices)))


def one_of(text: str, words: tuple[str, ...]) -> str:
    matches = [word for word in words if text and word.startswith(text.lower())]
    if len(matches) != 1:
        raise ValueError(f"is not one of the choices. Type one of: {', '.join(words)}")
    return matches[0]


def enter_pressed() -> bool:
    """Whether Enter was pressed, without waiting. Piped input holds the next answers, so it is left alone."""
    if not sys.stdin.isatty():
        return False
    if sys.platform == "win32":
        import msvcrt

        return any(msvcrt.getwch() in "\r\n" for _ in iter(msvcrt.kbhit, False))
    if select.select([sys.stdin], [], [], 0)[0]:
        sys.stdin.readline()
        return True
    return False
