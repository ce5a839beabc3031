import pytest

from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.web.clinic import Clinic as Served
from kinectgait.web.server import serving
from tests.support.clinic import Clinic
from tests.support.served import Client


@pytest.fixture
def clinic(tmp_path):
    """The terminal's commands, on the same records as the server."""
    return Clinic(tmp_path)


@pytest.fixture
def served(clinic):
    return Served(clinic.data, CameraChoice(replay=clinic.folder / "no camera.mkv"))


@pytest.fixture
def link(served):
    with serving(served, 0) as printed:
        yield printed


@pytest.fixture
def nurse(link):
    return Client(link).enter()
