"""Browsers that have been let in: by the link's secret on this computer, or by pairing."""

import hashlib
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date

from kinectgait.clinic.records.database import user_name
from kinectgait.core.errors import KinectGaitError
from kinectgait.web.settings import SettingsFile, Tablet

PAIRING_S = 300.0
FREE_TRIES = 5  # then each wrong code doubles the wait
FIRST_WAIT_S, LONGEST_WAIT_S = 30.0, 900.0


class TooManyTriesError(KinectGaitError):
    """Codes are not even looked at for a while."""


@dataclass
class Session:
    """One browser."""

    tablet: Tablet | None  # None on this computer
    active_s: float | None  # when it was last used; None once it is locked
    name: str | None = None  # of whoever is at it
    messages: list[str] = field(default_factory=list)  # for the next page

    @property
    def actor(self) -> str:
        if self.tablet:
            return f"{self.name or 'someone'} ({self.tablet.name})"
        return f"{self.name or user_name()} (this computer)"


class Access:
    def __init__(self, settings: SettingsFile, clock: Callable[[], float] = time.monotonic) -> None:
        self.secret = secrets.token_urlsafe(24)
        self.unlock_code = f"{secrets.randbelow(10**6):06}"  # stands in until the clinic sets a PIN
        self._settings, self._clock, self._lock = settings, clock, threading.RLock()
        # A tablet stays paired when the server starts again, but is locked.
        self._sessions = {tablet.token_hash: Session(tablet, None) for tablet in settings.now.tablets}
        self._pairing: tuple[str, float] | None = None
        self._wrong: dict[tuple[str, str], list[float]] = defaultdict(list)

    def session(self, token: str | None) -> Session | None:
        return self._sessions.get(_digest(token)) if token else None

    def is_locked(self, session: Session) -> bool:
        idle_s = 60 * self._settings.now.idle_minutes
        if session.active_s is not None and self._clock() - session.active_s > idle_s:
            session.active_s = None
        return session.active_s is None

    def touch(self, session: Session) -> None:
        if not self.is_locked(session):
            session.active_s = self._clock()

    def enter(self, secret: str, client: str) -> str | None:
        """A new cookie, if the secret is right. With a PIN, the link alone opens nothing."""
        if not self._tried("link", client, lambda: _same(secret, self.secret)):
            return None
        token = secrets.token_urlsafe(32)
        self._sessions[_digest(token)] = Session(None, None if self._settings.now.pin_hash else self._clock())
        return token

    def unlock(self, session: Session, code: str, client: str) -> bool:
        pin_hash = self._settings.now.pin_hash

        def is_right() -> bool:
            return (
                _same(hashed_pin(code, pin_hash[:32]), pin_hash)
                if pin_hash
                else _same(code, self.unlock_code)
            )

        if right := self._tried("unlock", client, is_right):
            session.active_s = self._clock()
        return right

    def offer_pairing(self) -> str:
        """A code that works once, for five minutes. It replaces any earlier one."""
        self._pairing = secrets.token_urlsafe(16), self._clock() + PAIRING_S
        return self._pairing[0]

    def may_pair(self, code: str, client: str) -> bool:
        offer = self._pairing
        return self._tried(
            "pair", client, lambda: bool(offer and _same(code, offer[0]) and self._clock() < offer[1])
        )

    def pair(self, code: str, name: str, client: str) -> str | None:
        """The tablet's cookie, if the code is the one on offer."""
        with self._lock:
            if not self.may_pair(code, client):
                return None
            self._pairing = None
        token = secrets.token_urlsafe(32)
        tablet = Tablet(secrets.token_hex(8), name, _digest(token), date.today().isoformat())
        self._settings.change(lambda now: replace(now, tablets=(*now.tablets, tablet)))
        self._sessions[tablet.token_hash] = Session(tablet, self._clock())
        return token

    def unpair(self, tablet: Tablet) -> None:
        self._sessions.pop(tablet.token_hash, None)
        self._settings.change(lambda now: replace(now, tablets=tuple(t for t in now.tablets if t != tablet)))

    def _tried(self, kind: str, client: str, is_right: Callable[[], bool]) -> bool:
        """Each kind of code has its own count, so that knowing one does not buy more guesses at another."""
        with self._lock:
            wrong = self._wrong[kind, client]
            if len(wrong) >= FREE_TRIES:
                wait_s = min(FIRST_WAIT_S * 2 ** min(len(wrong) - FREE_TRIES, 10), LONGEST_WAIT_S)
                if (left_s := wrong[-1] + wait_s - self._clock()) > 0:
                    raise TooManyTriesError(
                        f"Too many wrong codes. Wait {left_s:.0f} seconds, and try again."
                    )
            if right := is_right():
                wrong.clear()
            else:
                wrong.append(self._clock())
            return right


def hashed_pin(pin: str, salt: str | None = None) -> str:
    """Its first 32 characters are the salt."""
    salt = salt or secrets.token_hex(16)
    return salt + hashlib.pbkdf2_hmac("sha256", pin.encode(), salt.encode(), 200_000).hex()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _same(given: str, known: str) -> bool:
    return secrets.compare_digest(given.encode(), known.encode())
