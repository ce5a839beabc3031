"""Results in the files of OpenSim, motion laboratories and spreadsheets."""
