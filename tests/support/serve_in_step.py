"""`kinectgait`, with a camera that waits for the tracker, so that a busy test machine loses no frames."""

import pytest

from kinectgait.cli.app import main
from tests.support.stand_ins import film_in_step

if __name__ == "__main__":
    pytest.MonkeyPatch().setattr("kinectgait.web.pages.capture.film", film_in_step)
    main()
