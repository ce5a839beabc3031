"""A fall-risk screening: its rules, the records, the steps of a visit, and its reports."""
