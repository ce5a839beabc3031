"""A visit in the terminal: with prompts, or from files."""
