"""The first guess at a body: placement, facing, left and right, and foot contact."""
