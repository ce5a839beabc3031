"""Judging a visit: its answers and results against the guideline, the thresholds and earlier visits."""
