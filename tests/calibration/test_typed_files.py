import pytest

from kinectgait.calibration.footprints import read_footprints
from kinectgait.calibration.marks import Mark, read_marks
from kinectgait.core.errors import InputError


@pytest.fixture
def typed(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "typed.csv").write_text(text.replace("|", "\n"), encoding)
        return tmp_path / "typed.csv"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "side,along_cm,across_cm|left,10,5|right,70.5,-5|left,120,7|right,180,-4",
        "Ward 3||Side;Along (cm);Across (cm)|L;10;5|R;70,5;-5||l;120;7|RIGHT;180;-4",
        "foot,along_m,across_mm|left,1.1,50|right,1.705,-50|left,2.2,70|right,2.8,-40",
        "side,along_cm,across_cm|left,290,45|right,229.5,55|left,180,43|right,120,54",  # toward the zero
        "side,along_cm,across_cm|left,10,5|left,120,7|right,70.5,-5|right,180,-4",  # one foot at a time
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_tape_gives_the_same_steps_however_it_is_typed(typed, text, encoding):
    prints = read_footprints(typed(text, encoding))
    assert [mark.side for mark in prints] == ["left", "right"] * 2
    assert [mark.step_length_m for mark in prints] == pytest.approx([None, 0.605, 0.495, 0.6])
    assert [mark.step_width_m for mark in prints] == pytest.approx([None, 0.1, 0.12, 0.11])


def test_a_foot_may_land_behind_the_other(typed):
    prints = read_footprints(typed("side,along_cm|left,20|right,17|left,50|right,46"))
    assert [mark.step_length_m for mark in prints] == pytest.approx([None, -0.03, 0.33, -0.04])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("side,along_cm|left,0|rihgt,60|left,120", 'line 3, column side: "rihgt"'),
        ("side,along_cm|left,0|right,|left,120", "line 3: along is empty"),
        ("side,along_cm|left,0|right,0.6|left,1.2", "0.6 cm apart"),
        ("side,along|left,0|right,60|left,120", "unit of along"),
        ("side,along_cm|left,0|right,60", "at least 3"),
        ("side,along_cm", "at least 3"),
        ("side,along_cm|left,60|right,62|left,61|right,60", "no step"),  # step lengths, not places
        ("side,distance|left,0|right,60|left,120", "no column named along_cm"),
        ("side,along_cm" + "|left,0" * 501, "500 rows"),
    ],
    ids=range(9),
)
def test_a_tape_that_cannot_be_right_is_refused(typed, text, message):
    with pytest.raises(InputError, match=message):
        read_footprints(typed(text))


def test_marks_may_have_an_id_a_pixel_or_both(typed):
    marks = read_marks(
        typed("ID;Along cm;across_m;pixel_x;pixel_y|3,0;50;-0,5;;|;100;0,5;10,5;20|door;0;0;1;2")
    )
    assert marks == [Mark("3", 0.5, -0.5), Mark("line 3", 1.0, 0.5, (10.5, 20.0)), Mark("door", 0, 0, (1, 2))]
    assert [mark.marker_id for mark in marks] == [3, None, None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,along_m,across_m|1,0,0.5|1,1,0.5", "marker 1 twice"),
        ("id,along_m,across_m|1,0,0.5|2,0,0.5", "two marks at along 0 m"),
        ("along_m,across_m,pixel_x,pixel_y|0,0.5,10,", "line 2: give both"),
        ("along_m,across_m,pixel_x|0,0.5,10", "no column named pixel_y"),
        ("along_m,along_cm,across_m|0,0,0.5", "two units"),
        ("along_m,across_m", "no marks"),
    ],
)
def test_marks_that_cannot_be_right_are_refused(typed, text, message):
    with pytest.raises(InputError, match=message):
        read_marks(typed(text))
