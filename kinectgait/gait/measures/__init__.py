"""How much: each step's and each frame's measures, their bounds, and their summary."""
