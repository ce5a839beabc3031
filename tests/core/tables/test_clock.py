"""Every spelling of a clock gives the same seconds."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from kinectgait.core.errors import InputError
from kinectgait.core.tables.clock import row_times
from kinectgait.core.tables.content import Text
from kinectgait.core.tables.table import parse_table

TIME_S = np.arange(100) / 25
SPELLINGS = [
    "{t:%H:%M:%S}:{ms:03}",
    "{t:%H:%M:%S}:{ms}",
    "{t:%H:%M:%S:%f}",
    "{t:%H:%M:%S}:{frame:02}",
    "{t:%H:%M:%S},{ms:03}",
    "{t:%H-%M-%S}-{ms:03}",
    "{t:%H.%M.%S}.{ms:03}",
    "{t:%H_%M_%S}_{ms:03}",
    "{t:%M:%S}.{ms:03}",
    "{t:%M:%S}:{ms:03}",
    "{t:%I:%M:%S}.{ms:03} {t:%p}",
    "{t:%m/%d/%Y %I:%M:%S}.{ms:03} {t:%p}",
    "{t:%d.%m.%Y %H:%M:%S}:{ms:03}",
    "{t:%Y-%m-%dT%H:%M:%S.%f}+01:00",
    "{t:%Y-%m-%d %H:%M:%S}.{ms:03}Z",
    "{t:%Y/%m/%d %H:%M:%S.%f}-0500",
    "{t:%Y-%m-%d_%H-%M-%S}-{ms:03}",
    "{t:%Y%m%d_%H%M%S}.{ms:03}",
    "0 days {t:%H:%M:%S.%f}",
    "{seconds:.2f} s",
    "PT{seconds:.2f}S",
    "{days:.11f}",
]


def seconds(cells):
    body = "time\tvalue\n" + "".join(f"{cell}\t1\n" for cell in cells)
    return row_times(parse_table(Text("walk.csv", body)), None, 40)[0]


@pytest.mark.parametrize("start", ["14:05:09", "12:59:58", "23:59:58"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_clock_s_spellings(spelling, start):
    cells = []
    for time_s in TIME_S:
        t = datetime.fromisoformat(f"2024-03-01 {start}") + timedelta(seconds=time_s)
        ms = t.microsecond // 1000
        cells.append(spelling.format(t=t, ms=ms, frame=ms // 40, seconds=time_s, days=0.6 + time_s / 86400))
    assert seconds(cells) == pytest.approx(TIME_S, abs=1e-4)


def test_a_clock_of_whole_seconds_asks_for_the_rate():
    with pytest.raises(InputError, match="--rate"):
        seconds(f"14:05:{9 + int(time_s):02}" for time_s in TIME_S)
