"""Market pools, loss factors, credibility and solvency factors."""
