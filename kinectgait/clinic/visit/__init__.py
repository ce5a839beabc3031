"""A screening visit as plain state and steps. `cli/visit` and `web` are its two fronts."""
