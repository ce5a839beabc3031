"""The findings of one walk: knee, energy and shape, against healthy people."""
