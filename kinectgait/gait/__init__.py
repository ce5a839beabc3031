"""Gait analysis: from a `Skeleton` to a `Walk`, its findings, and the timed clinical tests."""
