"""Statistics of groups, in which the person is the unit."""
