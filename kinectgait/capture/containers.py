"""Opening a file with PyAV, whose releases differ."""

from typing import Any

import av

# PyAV 19 removed this argument. Earlier releases need it to open a file with tags in another encoding.
LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
)


def open_container(file: Any, **settings: Any) -> Any:
    return av.open(file, **settings, **LENIENT_TAGS)
