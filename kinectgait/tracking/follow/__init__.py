"""Multi-person tracking: detection, association and each frame's observations."""
