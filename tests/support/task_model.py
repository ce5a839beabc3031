"""A MediaPipe Tasks bundle, packed from the two networks that come with the package."""

import zipfile

from kinectgait.tracking.pose.runtime import IN_TASK, read_networks


def write(path, networks=None):
    with zipfile.ZipFile(path, "w") as bundle:
        for name, content in zip(IN_TASK, networks or read_networks(None), strict=True):
            bundle.writestr(name, content)
    return path
