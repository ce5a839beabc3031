"""Timing a clinical test from a skeleton: Timed Up and Go, chair stand and four-stage balance."""
