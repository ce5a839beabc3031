"""The records: one SQLite file of people, visits, recordings and what was reported."""
