"""Worn sensors: from foot accelerations and leg orientations to a `Walk`."""
