"""Charts, and one walk's report: as a page, in the terminal and as an overlay video."""
