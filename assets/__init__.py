"""The steps of a monthly valuation: each loads its tables, calls the library and reports."""

import cauce  # noqa: F401 - it knows the modules that have moved from here
