"""What every other package uses: figures, findings, gaps, months and errors."""
