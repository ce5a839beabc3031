"""Which place on the body each label of a file stands for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product, takewhile
from typing import Literal

from kinectgait.core.skeleton import SIDES
from kinectgait.core.tables.cells import key

Maker = Literal["kinect", "azure", "other tracker", "markers"]

# Each landmark's spellings without the side, the best first. A * marks a side's letter in mid-name.
TRACKER_NAMES = {
    "hip": "hip",
    "knee": "knee",
    "ankle": "ankle",
    "heel": "heel",
    "toe": "toe bigtoe footindex foot",
    "shoulder": "shoulder",
    "elbow": "elbow",
    "wrist": "wrist",
}
# Animation rigs name a bone, and give the joint at its upper end.
RIG_NAMES = {
    "hip": "upleg upperleg thigh thighbend femur",
    "knee": "leg lowerleg lowleg calf shin shank tibia",
    "ankle": "foot talus",
    "toe": "toebase toes toe toe0 ball",
    "shoulder": "arm upperarm uarm shldr shldrbend humerus",
    "elbow": "forearm lowerarm farm forearmbend ulna",
    "wrist": "hand",
}
# Plug-in Gait and CGM2, Helen Hayes, Davis, Rizzoli and CAST, the Human Body Model, OpenSim's, OpenCap's,
# Motive's, and plain words. A laboratory's own joint centres serve only where markers give none.
MARKER_NAMES = {
    "asis": "asi asis ias fwt waist*front sias eias",
    "psis": "psi psis ips bwt waist*back sips eips",
    "trochanter": "gtr gt gtro tro troc troch trochanter gtroc gtroch greatertrochanter ftc ft hip",
    "knee": (
        "kne1 knee1 kne kneelat kneelateral latknee lateralknee fle lfe lfc lep lepi lek lcon latcon le lkn "
        "knl kneeout lknee knee"
    ),
    "inner_knee": (
        "knm kneemed kneemedial medknee medialknee mknee mkne mkn fme mfe mfc mep mepi mek mcon medcon me "
        "knein kneein"
    ),
    "ankle": (
        "mall ank anklelat anklelateral latankle lateralankle fal lmal latmal latmall lateralmalleolus lml "
        "lma lm anl ankleout lankle ankle mal malleolus"
    ),
    "inner_ankle": (
        "med anklemed anklemedial medankle medialankle mankle mank tam mmal medmal medmall medialmalleolus "
        "mml mma mm anm ankin anklein"
    ),
    "heel": "hee heel heelback fcc cal calc ca calcaneus hel",
    "toe": "toetip toe bigtoe mt2 fm2 smh sm meta2 mth2 2mt met hallux hal hlx",
    "inner_toe": "mt1 fm1 fmh fm toemed meta1 met1 mth1 1mt 1mh toein forefootin",
    "outer_toe": "mt5 fm5 vmh vm toelat meta5 met5 mth5 5mt 5mh 5meta toeout forefootout",
    "hip_centre": "hjc hipjc hipjointcenter hipjointcentre fep",
    "knee_centre": "kjc kneejc kneejointcenter kneejointcentre feo",
    "ankle_centre": "ajc anklejc anklejointcenter anklejointcentre tio",
    "shoulder": "sho acromion acromium acr ac sae caj shouldertop shoulder should",
    "elbow": "elb elbowlat lelbow hle el elbowout elbow",
    "inner_elbow": "elbowmed melbow hme em",
    "wrist": "wra wristlat lwrist rsp wl wr wristout wrist wri",
    "inner_wrist": "wrb wristmed mwrist usp wm wristin",
    "temple": "fhd temple",
    "occiput": "bhd",
}
TRACKER_MIDLINE = {"head": "head nose"}
MARKER_MIDLINE = {"sacrum": "sacr sacrum sacral sac midpsis midpsi mpsis", "head": "head tophead headtop"}
VIRTUAL = ("v", "virtual")  # before the name of a marker that a program has filled in, as in VSAC
FORMS = ("{letter}{stem}", "{side}{stem}", "{stem}{side}", "{stem}{letter}")
FOOT = ("heel", "ankle", "toe")
LEG = ("hip", "knee", "ankle")
MIN_LETTERS = 4  # of a name that is looked for inside a longer label
MAX_LABEL = 100
MAX_AFFIXES = 50
KINECT_NAMES = {"spinebase", "spinemid", "hipcenter", "shouldercenter"}


def _spellings(sided: Mapping[str, str], midline: Mapping[str, str]) -> dict[str, list[str]]:
    """A spelling stands for one landmark. A side's letter at the end yields: LEL is L-EL, and not LE-L."""
    landmark_of = {stem: name for name, stems in midline.items() for stem in stems.split()}
    for form, (name, stems), side in product(FORMS, sided.items(), SIDES):
        for stem in stems.split():
            spelling = (
                stem.replace("*", side[0])
                if "*" in stem
                else form.format(stem=stem, side=side, letter=side[0])
            )
            landmark_of.setdefault(spelling, f"{name}_{side}")
    for mark, (spelling, name) in product(VIRTUAL, list(landmark_of.items())):
        if len(spelling) >= MIN_LETTERS - 1:
            landmark_of.setdefault(mark + spelling, name)
    spelt: dict[str, list[str]] = {}
    for spelling, name in landmark_of.items():
        spelt.setdefault(name, []).append(spelling)
    return spelt


_TRACKER, _MARKERS = _spellings(TRACKER_NAMES, TRACKER_MIDLINE), _spellings(MARKER_NAMES, MARKER_MIDLINE)
_RIG = _spellings(RIG_NAMES, TRACKER_MIDLINE)


_KNOWN = {spelling for table in (_TRACKER, _MARKERS, _RIG) for forms in table.values() for spelling in forms}
_LEFT_FOOT = {form for table in (_TRACKER, _MARKERS) for part in FOOT for form in table[f"{part}_left"]}


def is_known(label: str) -> bool:
    return key(label) in _KNOWN


def find_people(labels: Sequence[str]) -> list[tuple[Maker, dict[str, list[int]]]]:
    """For each person whose feet are there: the maker, and each landmark's labels, the best first."""
    subjects: dict[str, dict[int, str]] = {}
    for at, label in enumerate(labels):
        subject, _, own = label.rpartition(":")  # laboratories put the person's name before a colon
        subjects.setdefault(subject, {})[at] = key(own[:MAX_LABEL].lower().removesuffix("_study"))
    return [person for keys in subjects.values() for person in _with_feet([keys]) or _with_feet(_bare(keys))]


def _with_feet(choices: Iterable[Mapping[int, str]]) -> list[tuple[Maker, dict[str, list[int]]]]:
    return [(maker, found) for maker, found in map(_identify, choices) if _has_feet(found)]


def _bare(keys: Mapping[int, str]) -> Iterator[dict[int, str]]:
    """The labels without each text that stands before or after a foot's name, as in Walker_LHEE."""
    affixes = dict.fromkeys(
        (label[:start], label[stop:])
        for label in keys.values()
        for cut in range(MIN_LETTERS, len(label))
        for start, stop in ((len(label) - cut, len(label)), (0, cut))
        if label[start:stop] in _LEFT_FOOT
    )
    # Text may also stand on both sides, as in JointType_FootLeft_World.
    shared = _shared_start(list(keys.values())), _shared_start([own[::-1] for own in keys.values()])[::-1]
    for before, after in list(affixes)[:MAX_AFFIXES] or [shared]:
        yield {
            at: label.removeprefix(before).removesuffix(after)
            for at, label in keys.items()
            if label.startswith(before) and label.endswith(after)
        }


def _shared_start(labels: Sequence[str]) -> str:
    pairs = zip(min(labels), max(labels), strict=False)
    return "".join(letter for letter, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))


def _identify(keys: Mapping[int, str]) -> tuple[Maker, dict[str, list[int]]]:
    joints, markers = _found(keys, _TRACKER), _found(keys, _MARKERS)
    has_pelvis = _on_both_sides(markers, ["asis"])
    # A marker set has a thigh and a shank too, but beside a knee.
    if not has_pelvis and "knee_left" not in markers and _on_both_sides(rig := _found(keys, _RIG), LEG):
        return "other tracker", rig
    if has_pelvis or not _on_both_sides(joints, LEG):
        return "markers", markers
    names = set(keys.values())
    if KINECT_NAMES & names:
        return "kinect", joints
    if "spinechest" in names:
        return "azure", joints
    in_kinect_style = {"footleft", "footright"} <= names
    return ("azure" if "pelvis" in names else "kinect") if in_kinect_style else "other tracker", joints


def _has_feet(found: Mapping[str, list[int]]) -> bool:
    return all(any(f"{part}_{side}" in found for part in FOOT) for side in SIDES)


def _found(keys: Mapping[int, str], spellings: Mapping[str, list[str]]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for place, label in keys.items():
        places.setdefault(label, []).append(place)
    found = {name: [at for form in forms for at in places.get(form, ())] for name, forms in spellings.items()}
    return {name: candidates for name, candidates in found.items() if candidates}


def _on_both_sides(found: Mapping[str, list[int]], parts: Iterable[str]) -> bool:
    return all(f"{part}_{side}" in found for part in parts for side in SIDES)
