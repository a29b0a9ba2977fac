"""Steps, the work tables that they hand each other, and what each result rests on."""
