"""A corridor measured with a tape: its calibration, and the check of a walk against footprints."""
