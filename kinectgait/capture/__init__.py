"""Timestamped frames from a recording or a camera, with a folder for each kind of camera."""
