"""Lenses, cameras and the floor."""
