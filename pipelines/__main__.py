"""`python -m pipelines` is the `cauce` command."""

from pipelines.cli import main

main()
