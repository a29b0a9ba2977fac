"""What a company owes around its valuation: the three solvency parameters, its books, and its back-test."""
