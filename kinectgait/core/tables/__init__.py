"""Reading any delimited text, however it was saved, and writing CSV."""
