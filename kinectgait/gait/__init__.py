"""`Skeleton` to `Walk`, and what follows from either."""
