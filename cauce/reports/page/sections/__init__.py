"""Each template here is a part of the page, and is found by itself. See docs/reports.md."""
