"""The steps of a monthly valuation: each loads its tables, calls the library and reports."""
