"""Telling conditions apart: features, learners, schemes and their evaluation."""
