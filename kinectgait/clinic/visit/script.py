"""How to set up each test, what to say, and how to keep the person safe."""

from dataclasses import dataclass

from kinectgait.clinic.rules.catalogue import VisitTest


@dataclass(frozen=True)
class Script:
    set_up: str
    words: str
    safety: str
    stop: str  # when to end the recording
    unable: str = "the person cannot do it, or not safely"


WALK_SAFETY = "Stand by the person: walk half a step behind and to one side, out of the camera's line."
SCRIPTS: dict[VisitTest, Script] = {
    "walk": Script(
        "A clear, straight path of 4 m or more, with the usual walking aid. Four passes are enough. "
        "With a phone or a webcam, film from the side.",
        "Walk to the far mark at your usual pace, turn, and come back. Keep going until I say stop.",
        WALK_SAFETY,
        "after the last pass",
    ),
    "tug": Script(
        "A chair with arms, in the picture, and a line on the floor 3 m from it. The person sits well back. "
        "With plain video, film from the side.",
        "When I say go, stand up, walk to the line at your usual pace, turn, walk back, and sit right "
        "back in the chair. Ready? Go.",
        "Stand by the person, above all in the turns, and keep out of the camera's line.",
        "once the person has sat back",
    ),
    "chair_stand": Script(
        "A chair without arms, its seat about 43 cm high, against a wall. The feet are flat on the floor.",
        "Cross your arms over your chest. When I say go, stand right up and sit down again, as many times "
        "as you can in 30 seconds. Ready? Go.",
        "Stand by the person, at the side of the chair. Stop if they need their arms or feel unwell.",
        "when the 30 seconds are up",
        "the person cannot rise without the arms (scores 0)",
    ),
    "balance": Script(
        "Facing the camera, both feet in the picture, no walking aid. "
        "Show each stance: feet together; one foot half "
        "a foot ahead; heel to toe; on one leg. Stop at the first that is not held for 10 s.",
        "Stand as I show you, and keep your feet still until I say stop. You may use your arms to balance, "
        "but do not hold on.",
        "Stand by the person, ready to catch them. The camera does not see a hand that holds on.",
        "after the last stance",
        "the person cannot stand unaided with the feet together",
    ),
    "dual_task": Script(
        "The same path as for the usual walk.",
        "Walk there and back as before, and count backward aloud from 100 as you go.",
        WALK_SAFETY,
        "after the last pass",
    ),
}
