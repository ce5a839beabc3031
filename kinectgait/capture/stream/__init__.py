"""Any live camera: choosing it, reading it without waiting, recording it and replaying it."""
