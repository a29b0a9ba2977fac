"""Contracts (has a table the right shape?) and suites (is its data believable?)."""
