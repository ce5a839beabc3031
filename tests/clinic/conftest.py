import pytest

from tests.support.clinic import Clinic


@pytest.fixture
def clinic(tmp_path):
    return Clinic(tmp_path)
