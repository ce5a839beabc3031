"""Spatiotemporal parameters and kinematic curves, with their error bounds and summary."""
