"""A company's business as Solvency I, ASSAL and the standard formula all read it."""
