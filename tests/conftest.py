import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=30, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# What makes a test slow: drawing a picture, running the pose networks, or listening on a port.
SLOW_WORK = (
    "kinectgait.simulate.canvas.Canvas.__init__",
    "kinectgait.tracking.pose.blazepose.PoseModel.__init__",
    "socket.socket.bind",
    "tests.support.footage._rendered",
)


def pytest_addoption(parser):
    parser.addoption("--update-snapshots", action="store_true", help="rewrite tests/snapshots/*.json")


@pytest.fixture(autouse=True)
def only_a_slow_test_does_slow_work(request):
    """Keeps `scripts/test.py --quick` quick."""

    def refuse(*_, **__):
        pytest.fail("This test needs a film or the network. Mark it with @pytest.mark.slow.")

    with pytest.MonkeyPatch.context() as patch:
        for target in () if request.node.get_closest_marker("slow") else SLOW_WORK:
            patch.setattr(target, refuse)
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of public recordings beside the checkout."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture
def walk_file(tmp_path):
    from kinectgait.formats.skeleton_csv import skeleton_text
    from tests.support.skeleton_files import saved, walked

    return saved(tmp_path, skeleton_text(walked().skeleton))
