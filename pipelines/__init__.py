"""Dagster definitions, the command line and the sample."""

import cauce  # noqa: F401 - it knows the modules that have moved from here
