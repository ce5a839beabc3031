"""The fit's initial values: camera pose, 3D joints, facing, left and right, and foot contact."""
