"""A study's page and tables, and a classifier's scores."""
