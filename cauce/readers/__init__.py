"""Read the files that users bring."""

from cauce.readers.files import read_file
from cauce.readers.layouts import rules_for

__all__ = ["read_file", "rules_for"]
