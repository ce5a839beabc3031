"""Who is one person, and whom to measure, from made-up observations."""

import numpy as np
import pytest

from kinectgait.simulate import film
from kinectgait.tracking.follow.aids import walking_aid
from kinectgait.tracking.follow.identity import PersonTrack, find_people
from kinectgait.tracking.observation import Cloud, Observation
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import Crop
from kinectgait.tracking.selection import select_person

CAMERA = film.PLAIN_ROOM.camera(film.PHONE)
POSE = Pose(np.zeros((17, 2)), np.ones(17), np.zeros((17, 3)), Crop(0, 0, 400), np.full(17, 0.8))
RED, BLUE = np.array([[40, 40, 200.0]] * 2), np.array([[200, 60, 40.0]] * 2)


def seen(start_s, end_s, at_m, velocity_m_s, appearance=RED, top_m=1.7, rods=None):
    """`at_m` is the place at time 0."""
    return [
        Observation(
            time_s,
            CAMERA,
            np.array([*np.add(at_m, np.multiply(velocity_m_s, time_s)), 0.9]),
            Cloud(np.empty(0), np.empty(0), top_m, 0.01),
            POSE,
            appearance=appearance,
            rods=None if rods is None else np.array(rods(time_s)),
        )
        for time_s in np.arange(start_s, end_s, 0.1)
    ]


@pytest.mark.parametrize("coloured", [True, False])
def test_two_who_cross_unseen_each_keep_their_own_course(coloured):
    east, west = ((3, -2), (0, 1)), ((3.5, 2), (0, -1))
    tracklets = [seen(0, 1.6, *east), seen(0, 1.6, *west), seen(2.5, 4, *west), seen(2.5, 4, *east)]
    people = find_people(tracklets, coloured)
    assert sorted(round(person.root_m[-1, 1] - person.root_m[0, 1]) for person in people) == [-4, 4]


@pytest.mark.parametrize(
    ("second", "coloured", "count"),
    [({}, True, 1), ({"appearance": BLUE}, True, 2), ({"top_m": 1.55}, True, 2), ({}, False, 2)],
    ids=["the same again", "other clothes", "another height", "nothing to tell by"],
)
def test_the_next_in_a_queue_is_not_taken_for_the_first(second, coloured, count):
    tracklets = [seen(0, 3, (5, 0), (-1, 0)), seen(8, 11, (13, 0), (-1, 0), **second)]
    assert len(find_people(tracklets, coloured)) == count


def chosen(*tracklets):
    return select_person([PersonTrack(one) for one in tracklets], None)[0]


def test_whoever_walks_longest_is_measured_and_the_nearer_of_equals():
    assert chosen(seen(0, 9, (2, 0), (0, 0)), seen(0, 2, (3, -2), (0, 2)), seen(3, 8, (5, -3), (0, 0.5))) == 2
    assert chosen(seen(0, 4, (5, -2), (0, 1)), seen(0, 3.8, (3, 2), (0, -1))) == 1


def cane(time_s):
    return [(0.2, 0.2, 0.2), (6.0, -0.25, -0.3 + 0.2 * np.sin(5 * time_s))]


def test_of_two_who_walk_together_the_patient_has_the_aid_or_else_leads():
    ahead = seen(0, 4, (5, 0), (-0.7, 0))
    assert chosen(seen(0, 4, (5.3, 0.5), (-0.7, 0)), ahead) == 1
    assert chosen(seen(0, 4, (5.3, 0.5), (-0.7, 0), rods=cane), ahead) == 0


@pytest.mark.parametrize(
    ("rods", "aid"),
    [
        (cane, "cane"),
        (lambda time_s: [(5.0, 0.25, 0.3), (5.0, -0.25, -0.3)], "frame"),
        (lambda time_s: [(5.0, 0, 0.35 * np.sin(3 * time_s)), (5.0, 0, -0.35 * np.sin(3 * time_s))], "cane"),
        (lambda time_s: [(6.0 * (time_s < 0.5), 0.2, 0.2), (0.3, 0, 0)], None),
    ],
    ids=["a cane", "a frame", "crutches from the side", "a door frame that is passed"],
)
def test_the_rods_under_the_hands_name_the_aid(rods, aid):
    assert walking_aid(PersonTrack(seen(0, 4, (5, 0), (-0.7, 0), rods=rods))) == aid
