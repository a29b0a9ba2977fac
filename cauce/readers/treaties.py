"""A programme of treaties prints its reinsurers' ratings as any list of them does."""

from cauce.readers.ratings import RatedTable, with_ratings
from cauce.readers.shapes import Shape

TREATIES = Shape("treaties", completed=with_ratings, table=RatedTable)
