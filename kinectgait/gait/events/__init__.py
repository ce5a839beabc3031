"""Gait event detection: the body's path, swings, footfalls, passes, turns and postures."""
