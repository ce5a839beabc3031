"""A visit's and a history's printed pages: HTML, PDF and the terminal."""
