"""Depth recordings in the Azure Kinect's .mkv layout, which we also write for other cameras."""
