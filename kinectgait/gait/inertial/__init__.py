"""Worn inertial sensors (IMUs): from foot accelerations and leg orientations to a `Walk`."""
