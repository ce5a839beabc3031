"""A sensor file's signals in SI units, on one clock."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from kinectgait.core.arrays import Floats, Mask, runs
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Side
from kinectgait.core.tables.clock import in_order, row_times, usual_step
from kinectgait.core.tables.content import cut_short
from kinectgait.core.tables.table import Table, read_table
from kinectgait.gait.inertial.columns import Channel, Signal, Site, channels

G_M_S2 = 9.81
USUAL_HZ = 150.0
MIN_FOOT_HZ, MIN_LEG_HZ = 45.0, 14.0
MIN_ROWS = 20
ACCELERATION_UNITS_M_S2 = (1.0, G_M_S2, G_M_S2 / 1000)
GRAVITY_TOLERANCE = 0.15
MAX_RAD_S = 25.0  # no walking foot turns faster, so larger numbers are degrees
MAX_DEG_S = 4500.0  # past any gyroscope's range, so larger numbers are raw counts
MAX_VALUE = 1e6  # in any unit; beyond it a value is damaged
MISSING_CODES = (9999, 99999, 999999)
MIN_RANGE_M_S2, MIN_RANGE_RAD_S = 1.4 * G_M_S2, 2.0  # just under the smallest sold: 1.5 g, 125°/s
TOP_SHARES = (0.005, 0.02, 0.08)  # widths of the top band: calibration can ripple a clipped signal
PILE_UP = 4.0  # samples in the top band over those in the next two; a smooth peak gives up to 1.4
MIN_HELD, MIN_CLIPPED = 3, 6  # samples at the top: in a row, and in all
UNNAMED_SIDE: Side = "right"


@dataclass(frozen=True, eq=False)
class FootSignals:
    """A foot's accelerometer and gyroscope, in the samples that it delivered."""

    time_s: Floats
    acceleration_m_s2: Floats  # with gravity
    rotation_rad_s: Floats
    clipped: Mask  # an axis is at the end of its range


@dataclass(frozen=True, eq=False)
class LegSignals:
    """Thigh and shank orientations as unit quaternions, scalar first, where both were delivered."""

    time_s: Floats
    thigh: Floats
    shank: Floats


@dataclass(frozen=True, eq=False)
class Sensors:
    time_s: Floats
    feet: dict[Side, FootSignals]
    legs: dict[Side, LegSignals]
    side_named: bool
    notices: tuple[Notice, ...]


def read_signals(path: Path, rate_hz: float | None) -> Sensors:
    full = read_table(path)
    table = full.without_cut_row()
    found = channels(table)
    feet = _pairs(found, ("foot", "acceleration"), ("foot", "rotation"), table.name)
    legs = _pairs(found, ("thigh", "orientation"), ("shank", "orientation"), table.name)
    if not feet and not legs:
        raise InputError(
            f"{table.name} has sensor signals, but neither a foot's accelerometer and gyroscope, nor the "
            "quaternions of a thigh and a shank. Name columns like left_acc_x, left_gyr_x or left_thigh_qw."
        )
    if len(table) < MIN_ROWS:
        raise InputError(f"{table.name} has only {len(table)} rows of signals. Export the whole recording.")
    time_s, notices = row_times(table, rate_hz, USUAL_HZ)
    rows, disorder = in_order(time_s, table.name)
    clock = _Clock(table, rows, time_s[rows] - time_s[rows[0]])
    return Sensors(
        clock.time_s,
        {side or UNNAMED_SIDE: _foot(clock, *pair) for side, pair in feet.items()},
        {side or UNNAMED_SIDE: _leg(clock, *pair) for side, pair in legs.items()},
        None not in feet and None not in legs,
        (*notices, *disorder, *([cut_short(table.name)] if len(table) < len(full) else [])),
    )


@dataclass(frozen=True, eq=False)
class _Clock:
    table: Table
    rows: np.ndarray
    time_s: Floats

    def valid_samples(self, first: Channel, second: Channel, min_hz: float) -> tuple[Floats, Floats, Floats]:
        """Times and values of the rows that hold both signals."""
        values = self.table.matrix([*first.columns, *second.columns])[self.rows]
        a, b = np.hsplit(values, 2)
        kept = (abs(values) < MAX_VALUE).all(1) & a.any(1) & (b.any(1) | (second.signal == "rotation"))
        kept &= ~(_is_missing_code(a) | _is_missing_code(b))
        step_s = usual_step(self.time_s[kept])
        if kept.sum() < MIN_ROWS or step_s > 1 / min_hz:
            sensor = f"{first.side} {first.site}" if first.side else first.site
            raise InputError(
                f"The {sensor} sensor in {self.table.name} has too few samples: it "
                f"needs {min_hz:g} a second or more. Check --rate, or remove its columns."
            )
        return self.time_s[kept], a[kept], b[kept]


def _pairs(
    found: list[Channel], first: tuple[Site, Signal], second: tuple[Site, Signal], name: str
) -> dict[Side | None, tuple[Channel, Channel]]:
    firsts, seconds = ([c for c in found if (c.site, c.signal) == wanted] for wanted in (first, second))
    pairs = [(a, b) for a in firsts for b in seconds if a.side == b.side]
    by_side = {a.side: (a, b) for a, b in pairs}
    if len(by_side) < len(pairs) or (None in by_side and len(by_side) > 1):
        raise InputError(
            f"{name} has several {first[0]} sensors, and does not say which side each is on. "
            "Put left or right in the columns' names."
        )
    return by_side


def _foot(clock: _Clock, accelerometer: Channel, gyroscope: Channel) -> FootSignals:
    time_s, acceleration, rotation = clock.valid_samples(accelerometer, gyroscope, MIN_FOOT_HZ)
    name, turning = clock.table.name, np.linalg.norm(rotation, axis=1)
    gravity = np.median(np.linalg.norm(acceleration[turning <= np.percentile(turning, 15)], axis=1))
    fitting = [one for one in ACCELERATION_UNITS_M_S2 if abs(gravity * one / G_M_S2 - 1) < GRAVITY_TOLERANCE]
    if not fitting:
        raise InputError(
            f"At rest the accelerometer in {name} reads {gravity:.3g}, which is not gravity. "
            "Export it in g or m/s², with gravity left in."
        )
    fastest = np.sort(turning)[-MIN_ROWS // 2]
    if fastest > MAX_DEG_S:
        raise InputError(f"The gyroscope in {name} reaches {fastest:.0f}. Export it in degrees a second.")
    in_degrees = fastest > MAX_RAD_S or "deg" in _label(clock.table, gyroscope.columns[0])
    acceleration_m_s2 = acceleration * fitting[0]
    rotation_rad_s = np.radians(rotation) if in_degrees else rotation
    clipped = _clipped(acceleration_m_s2, MIN_RANGE_M_S2) | _clipped(rotation_rad_s, MIN_RANGE_RAD_S)
    return FootSignals(time_s, acceleration_m_s2, rotation_rad_s, clipped)


def _is_missing_code(values: Floats) -> Mask:
    """The rows that hold a number for "lost", such as -9999, or -1 on all three axes."""
    same = (values == values[:, :1]).all(1) & (abs(values[:, 0]) >= 1)
    return np.asarray(same | np.isin(np.floor(abs(values)), MISSING_CODES).any(1))


def _clipped(values: Floats, min_range: float) -> Mask:
    """The saturated samples. A real peak is reached once; at the end of a range, samples pile up."""
    clipped = np.zeros(len(values), bool)
    for signal, share in product(np.c_[values, -values].T, TOP_SHARES):
        top = signal.max()
        at_top, near = (signal > (1 - bands * share) * top for bands in (1, 3))
        held = sum(run.stop - run.start for run in runs(at_top) if run.stop - run.start >= MIN_HELD)
        if top > min_range and held >= max(MIN_CLIPPED, PILE_UP * (near & ~at_top).sum()):
            clipped |= at_top
    return clipped


def _label(table: Table, column: int) -> str:
    return f"{table.header[column]} {table.units[column]}".lower()


def _leg(clock: _Clock, thigh: Channel, shank: Channel) -> LegSignals:
    time_s, *quaternions = clock.valid_samples(thigh, shank, MIN_LEG_HZ)
    norms = np.linalg.norm(quaternions, axis=2, keepdims=True)
    whole = ((abs(norms / np.median(norms, 1, keepdims=True) - 1) < 0.05) & (norms > 1e-6)).all((0, 2))
    if whole.mean() < 0.9:
        raise InputError(
            f"The thigh and shank columns of {clock.table.name} are not quaternions, as their length varies. "
            "Export each sensor's orientation as w, x, y and z."
        )
    return LegSignals(time_s[whole], *(np.array(quaternions)[:, whole] / norms[:, whole]))
